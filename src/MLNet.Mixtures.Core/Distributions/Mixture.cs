using System.Collections;

namespace MLNet.Mixtures.Distributions;

/// <summary>An immutable list of components. Under CEMM their weights need not sum to one.</summary>
internal sealed class Mixture(IEnumerable<Component> components) : IReadOnlyList<Component>
{
    private readonly Component[] _components = [.. components];

    public int Count => _components.Length;

    public int FeatureCount => _components[0].Density.FeatureCount;

    public double TotalWeight
    {
        get
        {
            double total = 0;
            foreach (var component in _components)
                total += component.Weight;
            return total;
        }
    }

    public int ClusterCount => Enumerable.Range(0, Count).Max(ClusterOf) + 1;

    public Component this[int index] => _components[index];

    /// <summary>A mixture of one component.</summary>
    public static Mixture Of(Density density) => new([new Component(1, density)]);

    public int ClusterOf(int component) => _components[component].Cluster ?? component;

    /// <summary>The cluster of each component.</summary>
    public int[] Clusters() => [.. Enumerable.Range(0, Count).Select(ClusterOf)];

    public double[] ClusterWeights()
    {
        var weights = new double[ClusterCount];
        for (int j = 0; j < Count; j++)
            weights[ClusterOf(j)] += this[j].Weight;
        return weights;
    }

    /// <summary>The same components in some groups, which become clusters in the order of falling weight.</summary>
    public Mixture InClusters(int[] groups)
    {
        int[] order =
        [
            .. groups
                .Zip(this)
                .GroupBy(pair => pair.First, pair => pair.Second.Weight)
                .OrderByDescending(own => own.Sum())
                .Select(own => own.Key),
        ];
        return new(this.Select((component, j) => component with { Cluster = Array.IndexOf(order, groups[j]) }));
    }

    public double[] LogPeakTerms() => Array.ConvertAll(_components, component => component.LogPeakTerm);

    public Mixture With(int index, Component component)
    {
        var mixture = new Mixture(_components);
        mixture._components[index] = component;
        return mixture;
    }

    /// <summary>
    /// The same components with weights that sum to one. Weights that already do, to rounding, keep their bits.
    /// </summary>
    public Mixture Normalized()
    {
        double total = TotalWeight;
        return Math.Abs(total - 1) < 1e-14
            ? this
            : new(this.Select(component => component with { Weight = component.Weight / total }));
    }

    /// <param name="pinned">How many of the first components keep their places regardless, since labels name them.</param>
    public Mixture WithoutEmptyComponents(int pinned = 0) =>
        new(this.Where((component, j) => j < pinned || component.Weight > 0));

    /// <summary>
    /// Gives a trace of weight to each empty component that has labelled rows, which would otherwise be impossible.
    /// </summary>
    public Mixture WithRoomFor(IReadOnlyList<long> labelRows) =>
        new(
            this.Select(
                (component, j) =>
                    component.Weight == 0 && labelRows.ElementAtOrDefault(ClusterOf(j)) > 0
                        ? component with
                        {
                            Weight = 1e-15,
                        }
                        : component
            )
        );

    /// <summary>The positions of the components that have any weight, heaviest first.</summary>
    public int[] OrderByFallingWeight() =>
        [.. Enumerable.Range(0, Count).Where(j => this[j].Weight > 0).OrderByDescending(j => this[j].Weight)];

    /// <summary>The components in groups whose densities have one form, each with its positions.</summary>
    public IEnumerable<(int[] Positions, Mixture Mixture)> ByForm() =>
        from j in Enumerable.Range(0, Count)
        group j by Array.FindIndex(_components, first => first.Density.HasFormOf(this[j].Density)) into alike
        select (alike.ToArray(), new Mixture(alike.Select(j => this[j])));

    public Mixture ByFallingWeight() => new(OrderByFallingWeight().Select(j => this[j]));

    public IEnumerator<Component> GetEnumerator() => ((IEnumerable<Component>)_components).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The same weights and clusters, with other densities.</summary>
    public Mixture WithDensities(Func<Density, Density> change) =>
        new(this.Select(component => component with { Density = change(component.Density) }));
}

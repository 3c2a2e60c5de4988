using System.Collections;

namespace MLNet.Mixtures;

/// <summary>An immutable list of components. Under CEMM their weights need not sum to one.</summary>
internal sealed class Mixture(IEnumerable<Component> components) : IReadOnlyList<Component>
{
    private readonly Component[] _components = [.. components];

    public int Count => _components.Length;

    public int FeatureCount => _components[0].Mean.Length;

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

    public Component this[int index] => _components[index];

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

    public Mixture WithoutEmptyComponents() => new(this.Where(component => component.Weight > 0));

    /// <summary>The positions of the components that have any weight, heaviest first.</summary>
    public int[] OrderByFallingWeight() =>
        [.. Enumerable.Range(0, Count).Where(j => this[j].Weight > 0).OrderByDescending(j => this[j].Weight)];

    public Mixture ByFallingWeight() => new(OrderByFallingWeight().Select(j => this[j]));

    public IEnumerator<Component> GetEnumerator() => ((IEnumerable<Component>)_components).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

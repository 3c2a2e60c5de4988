using Microsoft.Extensions.ObjectPool;
using MLNet.Mixtures.Basics;
using MLNet.Mixtures.Coding;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Parts;
using MLNet.Mixtures.Shapes;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>
/// A mixture over a table's features, in their own values. It is immutable and thread-safe. A row has a cell for each of
/// the <see cref="Features"/>, or an array for the slots of a vector. It is scored on the cells that it has, and a level
/// that the model has not seen says nothing of its cluster. Clusters are numbered from 0.
/// </summary>
public sealed class MixtureModel
{
    private readonly ObjectPool<TableScorer> _scorers;

    internal MixtureModel(TableCoding coding, Mixture mixture, Hierarchy hierarchy)
    {
        (Hierarchy, Clusters) = (hierarchy, mixture.Clusters());
        (Coding, Mixture, Densities) = (coding, mixture, [.. mixture.Select(component => (TableDensity)component.Density)]);
        CoreModel = Cores is { } cores ? new(new Mixture(cores.Select(core => core with { Weight = 1 }))) : null;
        Features = Array.AsReadOnly([.. coding.Features.Select((feature, f) => new MixtureFeature(feature, IsShared(f)))]);
        Weights = Array.AsReadOnly(mixture.ClusterWeights());
        _scorers = Pool.Of(() => new TableScorer(this));
    }

    /// <summary>The features, in the order of a row's cells.</summary>
    public IReadOnlyList<MixtureFeature> Features { get; }

    /// <summary>The number of clusters.</summary>
    public int NumberOfClusters => Weights.Count;

    /// <summary>The number of components that the clusters have between them. It is greater if some cluster has a shape.</summary>
    public int NumberOfComponents => Mixture.Count;

    /// <summary>Each cluster's share of the rows. A fit orders the clusters by falling weight, unless it had labels.</summary>
    public IReadOnlyList<double> Weights { get; }

    /// <summary>
    /// Those of the t distribution that continuous features follow within a component; null if that is a Gaussian.
    /// </summary>
    public double? DegreesOfFreedom => Densities[0].Freedom;

    internal TableCoding Coding { get; }

    internal RawFeature[] RawFeatures => Coding.RawFeatures;

    internal Mixture Mixture { get; }

    internal Hierarchy Hierarchy { get; }

    /// <summary>The cluster of each component.</summary>
    internal int[] Clusters { get; }

    internal TableDensity[] Densities { get; }

    /// <summary>Made on first use; threads that race make the same.</summary>
    internal MarginPanel MarginPanel => field ??= new(Array.ConvertAll(Densities, density => density.Margins));

    /// <summary>The centres and scales of the joint features; null if there are none.</summary>
    internal Mixture? Cores =>
        Coding.JointCount == 0
            ? null
            : new(Mixture.Zip(Densities, (component, density) => component with { Density = density.Core! }));

    /// <summary>The cores with a weight of 1 each, so that their log terms are their log-densities.</summary>
    internal GaussianMixtureModel? CoreModel { get; }

    /// <summary>
    /// The log of the mixture's density at a row: a probability in its levels and piles, and a density in its other
    /// numbers. It is −∞ if a continuous feature is infinite.
    /// </summary>
    public double LogDensity(IReadOnlyList<object?> row) => Score(row, static (scorer, _) => scorer.LogDensity);

    /// <summary>For each cluster, the probability that the row belongs to it; NaN if a continuous feature is infinite.</summary>
    public double[] Posteriors(IReadOnlyList<object?> row) => Score(row, static (scorer, _) => scorer.Posteriors.ToArray());

    /// <summary>The most probable cluster; −1 if a continuous feature is infinite.</summary>
    public int Predict(IReadOnlyList<object?> row) => Score(row, static (scorer, _) => scorer.Best);

    /// <summary>
    /// A cell for each feature, with each missing one filled in from the others: the most probable level, a pile if that
    /// is more likely than not, or else a typical value. A feature that is set aside stays as it is.
    /// </summary>
    public object?[] Impute(IReadOnlyList<object?> row) =>
        Score<object?[]>(row, static (scorer, cells) => [.. cells.Select((cell, f) => scorer.Imputed(f) ?? cell)]);

    /// <summary>
    /// Draws independent rows of doubles, bools and text, with null for what is set aside. A feature of whole numbers gets
    /// whole numbers. The same seed gives the same rows.
    /// </summary>
    public object?[][] Sample(int count, int? seed = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var sampler = new TableSampler(this, seed is { } given ? new Random(given) : new Random());
        return [.. Enumerable.Range(0, count).Select(_ => sampler.Next())];
    }

    /// <summary>
    /// The same density with its components grouped into another number of clusters, in the order of falling weight.
    /// Fewer clusters are unions of these, and more are parts of them. Nothing is refitted.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1, or above <see cref="NumberOfComponents"/>.</exception>
    public MixtureModel WithNumberOfClusters(int numberOfClusters)
    {
        if (numberOfClusters < 1 || numberOfClusters > NumberOfComponents)
        {
            throw new ArgumentOutOfRangeException(
                nameof(numberOfClusters),
                numberOfClusters,
                $"The model has {Text.Count(NumberOfComponents, "component")}, so it can give from 1 to that many clusters. "
                    + "For more, fit afresh."
            );
        }

        return numberOfClusters == NumberOfClusters
            ? this
            : new(Coding, Mixture.InClusters(Hierarchy.Cut(numberOfClusters)), Hierarchy);
    }

    /// <summary>The model as versioned JSON. <see cref="FromJson(string)"/> gives back one that scores to the same bits.</summary>
    public string ToJson() => TableJson.Write(this);

    /// <inheritdoc cref="GaussianMixtureModel.FromJson(string)"/>
    public static MixtureModel FromJson(string json) => TableJson.Read(json);

    /// <inheritdoc cref="GaussianMixtureModel.FromJson(Stream)"/>
    public static MixtureModel FromJson(Stream json) => TableJson.Read(JsonText.Decode(json));

    /// <summary>A line for each cluster, with its weight and its typical row.</summary>
    public override string ToString() =>
        string.Join(
            Environment.NewLine,
            Weights
                .Select((weight, j) => Invariant($"  {j}: weight {weight:G3}, {Describe(j)}"))
                .Prepend($"Mixture of {Text.Count(NumberOfClusters, "cluster")} over {Text.Count(Features.Count, "feature")}")
        );

    /// <summary>The middle of a shape may be empty, so its heaviest component stands for it.</summary>
    private string Describe(int cluster)
    {
        Component[] own = [.. Mixture.Where((_, j) => Clusters[j] == cluster)];
        return (own.Length > 1 ? $"{own.Length} components, the heaviest at " : "")
            + Text.Join(Typical(own.MaxBy(component => component.Weight)!.Density));
    }

    private IEnumerable<string> Typical(Density density) =>
        new MixtureModel(Coding, Mixture.Of(density), new([]))
            .Impute(new object?[Features.Count])
            .Zip(Features)
            .Where(pair => pair.First is not null && !pair.Second.IsSameInAllClusters)
            .Select(pair => Invariant($"{pair.Second.Name} = {pair.First:G4}"));

    private bool IsShared(int feature)
    {
        var (value, code) = Coding.LinesOf(feature);
        bool IsSame(int line, int from) =>
            line < 0
            || Densities.All(density =>
                density.Margins.AtLine(line)[from..].SequenceEqual(Densities[0].Margins.AtLine(line)[from..])
            );
        return Densities.Length > 1
            && code >= 0
            && (value < 0 || value >= Coding.JointCount)
            && IsSame(code, 0)
            && IsSame(value, 1);
    }

    private TResult Score<TResult>(IReadOnlyList<object?> row, Func<TableScorer, IReadOnlyList<object?>, TResult> result)
    {
        TableScorer scorer = _scorers.Get();
        IReadOnlyList<object?> cells = Coding.Read(row, scorer.Row);
        scorer.Score();
        TResult value = result(scorer, cells);
        _scorers.Return(scorer);
        return value;
    }
}

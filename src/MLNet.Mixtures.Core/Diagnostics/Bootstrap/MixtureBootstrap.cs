using System.Collections.ObjectModel;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures;

/// <summary>
/// How sure a fit is. Errors and intervals take its number of clusters and its structure as right; stability and
/// <see cref="NumberOfClustersShares"/> show how far they are. It is immutable.
/// </summary>
/// <example>
/// <code>
/// MixtureBootstrap bootstrap = model.Bootstrap(data, new BootstrapOptions { Seed = 1 });
/// ParameterEstimate weight = bootstrap.Clusters[0].Weight;  // Value, StandardError, Low and High
/// double stability = bootstrap.Clusters[0].Stability;
/// </code>
/// </example>
public sealed class MixtureBootstrap : IAccount
{
    /// <summary>A screen has room for so many clusters, and for two means of each.</summary>
    private const int ScreenClusters = 12,
        ScreenMeans = 2;

    /// <param name="model">The one that it is of.</param>
    /// <param name="options">A checked copy, with its seed set.</param>
    /// <param name="clusters">In the model's order.</param>
    /// <param name="sizes">The number of clusters that each search found.</param>
    /// <param name="warnings">What was left in doubt.</param>
    internal MixtureBootstrap(
        FittedMixture model,
        BootstrapOptions options,
        IEnumerable<ClusterEstimate> clusters,
        int[] sizes,
        IEnumerable<MixtureWarning> warnings
    )
    {
        (Model, Confidence, Seed) = (model, options.Confidence, options.Seed!.Value);
        (Clusters, WarningDetails) = (Array.AsReadOnly([.. clusters]), Array.AsReadOnly([.. warnings]));
        (NumberOfResamples, NumberOfSearches) = (options.NumberOfResamples, sizes.Length);
        NumberOfClustersShares = new ReadOnlyDictionary<int, double>(
            new SortedDictionary<int, double>(
                sizes.CountBy(size => size).ToDictionary(size => size.Key, size => (double)size.Value / sizes.Length)
            )
        );
    }

    /// <summary>In the model's order.</summary>
    public IReadOnlyList<ClusterEstimate> Clusters { get; }

    /// <summary>
    /// The share of the searches that chose each number of clusters. They are made as the fit was, so a number that was given
    /// is kept.
    /// </summary>
    public IReadOnlyDictionary<int, double> NumberOfClustersShares { get; }

    /// <inheritdoc cref="BootstrapOptions.Confidence"/>
    public double Confidence { get; }

    /// <summary>The seed that repeats it.</summary>
    public int Seed { get; }

    /// <inheritdoc cref="MixtureReport.Warnings"/>
    public IReadOnlyList<string> Warnings => field ??= MixtureWarning.TextsOf(WarningDetails);

    /// <inheritdoc cref="MixtureReport.WarningDetails"/>
    public IReadOnlyList<MixtureWarning> WarningDetails { get; }

    internal FittedMixture Model { get; }

    private MixtureProfile Profile => field ??= new(Model);

    internal int NumberOfResamples { get; }

    internal int NumberOfSearches { get; }

    /// <summary>Each cluster's weight, stability and leading means, and the numbers of clusters chosen.</summary>
    public override string ToString() =>
        Text.Lines([
            $"Weights and means with {Text.Percent(Confidence)} intervals, from {NumberOfResamples} resamples",
            .. Clusters.Take(ScreenClusters).SelectMany((cluster, j) => LeadingMeans(j).Prepend($"{cluster}")),
            .. Clusters.Count > ScreenClusters
                ? [$"And {Text.Count(Clusters.Count - ScreenClusters, "more cluster")}"]
                : Array.Empty<string>(),
            .. AboutSearches(),
            .. MixtureWarning.LinesOf(WarningDetails),
        ]);

    internal IEnumerable<string> AboutSearches()
    {
        if (NumberOfSearches == 0)
            yield break;

        yield return $"Clusters found in {Text.Count(NumberOfSearches, "fresh fit")} to four fifths of the rows: "
            + Text.Join(
                NumberOfClustersShares
                    .OrderByDescending(size => size.Value)
                    .Select(size => $"{size.Key} in {Text.Percent(size.Value)}")
            );
        yield return "Stability is how well those find a cluster again. Above 0.85 it is stable; below 0.6, do not trust it.";
    }

    private IEnumerable<string> LeadingMeans(int cluster) =>
        Profile
            .Clusters[cluster]
            .Traits.Where(trait => Clusters[cluster].Means[trait.Position] is not null)
            .Take(ScreenMeans)
            .Select(trait => $"  {trait.Feature}: {Clusters[cluster].Means[trait.Position]}");
}

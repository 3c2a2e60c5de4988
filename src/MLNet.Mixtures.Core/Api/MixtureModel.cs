using Microsoft.Extensions.ObjectPool;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>
/// A mixture over a table's features, in their own values. It is immutable and thread-safe. A row has a cell for each of
/// the <see cref="Features"/>, or an array for the slots of a vector. It is scored on the cells that it has, and a level
/// that the model has not seen says nothing of its cluster. Clusters are numbered from 0.
/// </summary>
public sealed class MixtureModel
{
    /// <summary>Enough rows to repay handing them to a thread.</summary>
    private const int RowsPerChunk = 1024;

    private readonly ObjectPool<TableScorer> _scorers;
    private MixtureProfile? _profile;

    internal MixtureModel(FittedMixture fitted) => (Fitted, _scorers) = (fitted, Pool.Of(() => new TableScorer(fitted)));

    /// <summary>The features, in the order of a row's cells.</summary>
    public IReadOnlyList<MixtureFeature> Features => Fitted.Features;

    /// <summary>The number of clusters.</summary>
    public int NumberOfClusters => Weights.Count;

    /// <summary>The number of components that the clusters have between them. It is greater if some cluster has a shape.</summary>
    public int NumberOfComponents => Fitted.Mixture.Count;

    /// <summary>Each cluster's share of the rows. A fit orders the clusters by falling weight, unless it had labels.</summary>
    public IReadOnlyList<double> Weights => Fitted.Weights;

    /// <summary>
    /// Those of the t distribution that continuous features follow within a component; null if that is a Gaussian.
    /// </summary>
    public double? DegreesOfFreedom => Fitted.Densities[0].Freedom;

    internal FittedMixture Fitted { get; }

    /// <summary>
    /// The log of the mixture's density at a row: a probability in its levels and point masses, and a density in its other
    /// numbers. It is −∞ if a continuous feature is infinite.
    /// </summary>
    public double LogDensity(IReadOnlyList<object?> row) => Score(row, static (scorer, _) => scorer.LogDensity);

    /// <summary>The log-density of each row, computed on all cores.</summary>
    public double[] LogDensities<TRow>(IReadOnlyList<TRow> rows)
        where TRow : IReadOnlyList<object?> => ScoreAll(rows, LogDensity);

    /// <summary>For each cluster, the probability that the row belongs to it; NaN if a continuous feature is infinite.</summary>
    public double[] Posteriors(IReadOnlyList<object?> row) => Score(row, static (scorer, _) => scorer.Posteriors.ToArray());

    /// <summary>Those of each row, computed on all cores.</summary>
    public double[][] Posteriors<TRow>(IReadOnlyList<TRow> rows)
        where TRow : IReadOnlyList<object?> => ScoreAll(rows, row => Posteriors(row));

    /// <summary>The most probable cluster; −1 if a continuous feature is infinite.</summary>
    public int Predict(IReadOnlyList<object?> row) => Score(row, static (scorer, _) => scorer.Best);

    /// <summary>That of each row, computed on all cores.</summary>
    public int[] Predict<TRow>(IReadOnlyList<TRow> rows)
        where TRow : IReadOnlyList<object?> => ScoreAll(rows, row => Predict(row));

    /// <summary>
    /// A cell for each feature, with each missing one filled in from the others: the most probable level, a point mass if that
    /// is more likely than not, or else a typical value. A feature that is set aside stays as it is.
    /// </summary>
    public object?[] Impute(IReadOnlyList<object?> row) =>
        Score<object?[]>(row, static (scorer, cells) => [.. cells.Select((cell, f) => scorer.Imputed(f) ?? cell)]);

    /// <summary>
    /// Draws independent rows of doubles, bools and text, with null for what is set aside. A feature of whole numbers gets
    /// whole numbers. The same seed gives the same rows.
    /// </summary>
    public object?[][] Sample(int count, int? seed = null) => SampleWithClusters(count, seed).Rows;

    /// <summary>The rows of <see cref="Sample"/>, and the cluster that each was drawn from.</summary>
    public (object?[][] Rows, int[] Clusters) SampleWithClusters(int count, int? seed = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var sampler = new TableSampler(Fitted, seed is { } given ? new Random(given) : new Random());
        var (rows, clusters) = (new object?[count][], new int[count]);
        for (int i = 0; i < count; i++)
            (rows[i], clusters[i]) = sampler.Next();
        return (rows, clusters);
    }

    /// <inheritdoc cref="GaussianMixtureModel.Profile"/>
    public MixtureProfile Profile() => _profile ??= new(Fitted);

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

        return numberOfClusters == NumberOfClusters ? this : new(Fitted.InClusters(numberOfClusters));
    }

    /// <summary>The model as versioned JSON. <see cref="FromJson(string)"/> gives back one that scores to the same bits.</summary>
    public string ToJson() => TableJson.Write(Fitted);

    /// <inheritdoc cref="GaussianMixtureModel.FromJson(string)"/>
    public static MixtureModel FromJson(string json) => new(TableJson.Read(json));

    /// <inheritdoc cref="GaussianMixtureModel.FromJson(Stream)"/>
    public static MixtureModel FromJson(Stream json) => FromJson(JsonText.Decode(json));

    /// <inheritdoc cref="GaussianMixtureModel.ToString"/>
    public override string ToString() =>
        $"Mixture of {Text.Count(NumberOfClusters, "cluster")} over {Text.Count(Features.Count, "feature")}{Environment.NewLine}{Profile()}";

    private static TResult[] ScoreAll<TRow, TResult>(IReadOnlyList<TRow> rows, Func<IReadOnlyList<object?>, TResult> score)
        where TRow : IReadOnlyList<object?>
    {
        ArgumentNullException.ThrowIfNull(rows);
        var results = new TResult[rows.Count];
        new Scheduler().For((rows.Count + RowsPerChunk - 1) / RowsPerChunk, chunk =>
        {
            int row = chunk * RowsPerChunk;
            try
            {
                for (; row < rows.Count && row / RowsPerChunk == chunk; row++)
                    results[row] = score(rows[row]);
            }
            catch (ArgumentException exception)
            {
                throw new ArgumentException($"At row {row}: {exception.Message}", nameof(rows), exception);
            }
        });
        return results;
    }

    private TResult Score<TResult>(IReadOnlyList<object?> row, Func<TableScorer, IReadOnlyList<object?>, TResult> result)
    {
        TableScorer scorer = _scorers.Get();
        IReadOnlyList<object?> cells = Fitted.Coding.Read(row, scorer.Row);
        scorer.Score();
        TResult value = result(scorer, cells);
        _scorers.Return(scorer);
        return value;
    }
}

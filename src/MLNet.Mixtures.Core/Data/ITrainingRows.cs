using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>All that a fit needs of its rows, wherever they are: passes, a summary, and bounded samples to search on.</summary>
internal interface ITrainingRows : IPassSource
{
    RowSummary Summary { get; }

    /// <summary>The weight of one observation: 1, or the mean weight of a row if that is less.</summary>
    sealed double RowWeight => Math.Min(1, TotalWeight / Summary.Count);

    /// <summary>
    /// About <paramref name="size"/> rows, weighted to stand for all; all of them if there are no more than that.
    /// </summary>
    /// <param name="size">The number of rows to draw.</param>
    /// <param name="seed">Fixes the draw.</param>
    /// <param name="guide">
    /// If given, the rows that it explains worst are all taken as well, so that rare clusters are not lost.
    /// </param>
    RowStore Sample(int size, int seed, Mixture? guide = null);

    /// <summary>The same rows with only the given features. <see cref="Summary"/> still describes them all.</summary>
    ITrainingRows Project(int[] kept);

    /// <inheritdoc cref="RowStore.WithoutLabels"/>
    ITrainingRows WithoutLabels();

    /// <summary>The same rows with every weight multiplied by a factor.</summary>
    ITrainingRows ScaleWeights(double factor);

    /// <summary>All the rows if they are at most twice so many; otherwise a sample that stands only for itself.</summary>
    sealed (RowStore Rows, bool IsWhole) AllOrSample(int size, int seed)
    {
        bool isWhole = Summary.Count <= 2 * size;
        RowStore sample = Sample(isWhole ? 2 * size : size, seed);
        return (isWhole ? sample : sample.ScaleWeights(sample.Count / sample.TotalWeight), isWhole);
    }

    /// <summary>The same rows with weights that count rows, which is how everything else reads them.</summary>
    sealed ITrainingRows Weighed(WeightKind kind) =>
        kind == WeightKind.Sampling ? ScaleWeights(Summary.EffectiveCount / Summary.TotalWeight) : this;
}

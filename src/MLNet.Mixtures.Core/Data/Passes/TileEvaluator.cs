using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>
/// The E-step and the gathering of moments for one tile, with the buffers that they need. Labels are dealt with
/// here, so that neither densities nor solvers know of them. An instance serves one thread.
/// </summary>
internal sealed class TileEvaluator(TileWorkspace workspace)
{
    private readonly AlignedBuffer _lines = AlignedBuffer.WithLines(5);

    private AlignedBuffer _terms = AlignedBuffer.WithLines(1);

    public KernelSet Kernels { get; } = workspace.Kernels;

    public Tile Tile { get; } = workspace.Tile;

    public RowGroupReader Reader { get; } = new();

    public CachedRowGroup Cache { get; } = new();

    public SectionEvaluator Sections => field ??= new(this);

    /// <summary>
    /// For each row, the log of the factor that <see cref="Terms"/> and <see cref="Sums"/> have been divided by.
    /// </summary>
    public Span<double> LogScales => _lines.Line(0);

    /// <summary>For each row, the sum of its terms.</summary>
    public Span<double> Sums => _lines.Line(1);

    /// <summary>For each row, the log of the mixture's density.</summary>
    public Span<double> LogDensities => _lines.Line(2);

    /// <summary>For each row, its weight × posterior under one component.</summary>
    public Span<double> Shares => _lines.Line(3);

    private Span<double> WeightsOverSums => _lines.Line(4);

    /// <summary>
    /// For each row, a component's weight × density: as a log after <see cref="LogTerms"/>, scaled after
    /// <see cref="Expect"/>.
    /// </summary>
    public Span<double> Terms(int component) => _terms.Line(component);

    /// <summary>
    /// Fills in <see cref="Terms"/>, <see cref="Sums"/> and <see cref="LogDensities"/>, and returns the tile's
    /// log-likelihood.
    /// </summary>
    public double Expect(Mixture mixture, ReadOnlySpan<double> logPeakTerms)
    {
        LogTerms(mixture, logPeakTerms);
        Kernels.Exponentiate(_terms, Tile.PaddedCount, mixture.Count, LogScales, Sums);
        return LogLikelihood(LogScales, Sums);
    }

    /// <summary>Writes logPeaks[j] − distance² / 2 to each component's <see cref="Terms"/>.</summary>
    public void LogTerms(Mixture mixture, ReadOnlySpan<double> logPeaks)
    {
        _terms = AlignedBuffer.WithLines(mixture.Count, _terms);
        for (int j = 0; j < mixture.Count; j++)
            LogTerm(mixture, j, logPeaks[j], Terms(j));
    }

    /// <summary>
    /// Writes logPeak − distance² / 2 for each row, over the features that it has; −∞ if it is labelled as another's.
    /// </summary>
    public void LogTerm(Mixture mixture, int index, double logPeak, Span<double> result)
    {
        mixture[index].Density.LogDensities(workspace, logPeak, result);
        ReadOnlySpan<int> labels = Tile.Labels;
        int cluster = mixture.ClusterOf(index);
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] != Tile.NoLabel && labels[row] != cluster)
                result[row] = double.NegativeInfinity;
        }
    }

    /// <summary>
    /// Writes −distance² / 2 from the density for each row, over the features that it has and whatever its label.
    /// </summary>
    public Span<double> Closeness(Density density)
    {
        density.Closeness(workspace, Shares);
        return Shares[..Tile.Count];
    }

    public double LogLikelihood(ReadOnlySpan<double> logScales, ReadOnlySpan<double> sums) =>
        Kernels.LogDensities(logScales, sums, Tile.Weights, Tile.PaddedCount, LogDensities);

    /// <summary>Sets the sums that <see cref="Gather"/> divides by.</summary>
    public void Normalize(ReadOnlySpan<double> sums) => Kernels.Divide(Tile.Weights, sums, Tile.PaddedCount, WeightsOverSums);

    /// <summary>
    /// Adds the tile's rows to a component's slot of the totals, each by weight × factor × term / sum.
    /// </summary>
    public void Gather(Statistics statistics, int component, double factor, ReadOnlySpan<double> terms, double[] totals)
    {
        double support = Kernels.Shares(factor, terms, WeightsOverSums, Tile.PaddedCount, Shares);
        GatherShares(statistics, component, support, statistics.Slot(totals, component));
    }

    /// <summary>Adds the tile's rows to a component's slot by their <see cref="Shares"/>, which have the given sum.</summary>
    public void GatherShares(Statistics statistics, int component, double support, Span<double> slot)
    {
        slot[0] += support;
        if (support != 0 && slot.Length > 1)
            statistics.Mixture[component].Density.Gather(workspace, Shares, statistics.Request.Scatter, slot[1..]);
    }
}

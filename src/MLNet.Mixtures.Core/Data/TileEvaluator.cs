using System.Runtime.CompilerServices;

namespace MLNet.Mixtures;

/// <summary>
/// The E-step and the gathering of moments for one tile, with the buffers that they need. Gaps and labels are dealt
/// with here, so that neither kernels nor solvers know of them. An instance serves one thread.
/// </summary>
internal sealed class TileEvaluator(KernelSet kernels)
{
    private readonly AlignedBuffer _lines = AlignedBuffer.WithLines(5);
    private readonly MatrixConditioner _conditioner = new();
    private AlignedBuffer _terms = AlignedBuffer.WithLines(1),
        _scratch = AlignedBuffer.WithLines(1);

    public KernelSet Kernels { get; } = kernels;

    public Tile Tile { get; } = new();

    public BlockReader Reader { get; } = new();

    public CachedBlock Cache { get; } = new();

    /// <summary>
    /// For each row, the log of the factor that <see cref="Terms"/> and <see cref="Sums"/> have been divided by.
    /// </summary>
    public Span<double> LogScales => _lines.Line(0);

    /// <summary>For each row, the sum of its terms.</summary>
    public Span<double> Sums => _lines.Line(1);

    /// <summary>For each row, the log of the mixture's density.</summary>
    public Span<double> LogDensities => _lines.Line(2);

    private Span<double> WeightsOverSums => _lines.Line(3);

    private Span<double> Shares => _lines.Line(4);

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
        Component component = mixture[index];
        if (Tile.Gaps.Count == 0)
        {
            LogDensity(component, logPeak, result);
        }
        else
        {
            Span<double> logVolumes = Shares;
            logVolumes.Clear();
            foreach (var run in Tile.Gaps)
            {
                Complete(component, run);
                logVolumes.Slice(run.Start, run.Count).Fill(_conditioner.LogVolume);
            }

            LogDensity(component, logPeak, result);
            Kernels.Accumulate(1, logVolumes, Tile.PaddedCount, result);
        }

        ReadOnlySpan<int> labels = Tile.Labels;
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] != Tile.NoLabel && labels[row] != index)
                result[row] = double.NegativeInfinity;
        }
    }

    /// <summary>
    /// Writes −distance² / 2 from the component for each row, over the features that it has and whatever its label.
    /// </summary>
    public Span<double> Closeness(Component component)
    {
        foreach (var run in Tile.Gaps)
            Complete(component, run);
        LogDensity(component, 0, Shares);
        return Shares[..Tile.Count];
    }

    public double LogLikelihood(ReadOnlySpan<double> logScales, ReadOnlySpan<double> sums) =>
        Kernels.LogDensities(logScales, sums, Tile.Weights, Tile.PaddedCount, LogDensities);

    /// <summary>Sets the sums that <see cref="Gather"/> divides by.</summary>
    public void Normalize(ReadOnlySpan<double> sums) => Kernels.Divide(Tile.Weights, sums, Tile.PaddedCount, WeightsOverSums);

    /// <summary>
    /// Adds the tile's rows to a component's slot of <see cref="Statistics"/>, each by weight × factor × term / sum.
    /// </summary>
    public void Gather(Component component, double factor, ReadOnlySpan<double> terms, Span<double> slot)
    {
        double support = Kernels.Shares(factor, terms, WeightsOverSums, Tile.PaddedCount, Shares);
        slot[0] += support;
        if (support == 0 || slot.Length == 1)
            return;

        int features = Tile.FeatureCount;
        if (Tile.Gaps.Count > 0)
            CompleteAndAddUncertainty(component, slot[(1 + features)..]);
        if (slot.Length > 1 + 2 * features)
            _scratch = AlignedBuffer.WithLines(features + 4, _scratch);
        Kernels.Scatter(Tile.Values, Tile.PaddedCount, component.Mean, Shares, slot[1..], _scratch);
    }

    /// <summary>A missing value enters the scatter by its conditional mean, and by its conditional covariance besides.</summary>
    [MethodImpl(Jit.Hot)]
    private void CompleteAndAddUncertainty(Component component, Span<double> scatter)
    {
        int features = Tile.FeatureCount;
        bool diagonal = scatter.Length == features;
        foreach (var run in Tile.Gaps)
        {
            Complete(component, run);
            double share = 0;
            foreach (double value in Shares.Slice(run.Start, run.Count))
                share += value;

            int[] missing = run.Missing;
            for (int a = 0; a < missing.Length; a++)
            {
                for (int b = diagonal ? a : 0; b <= a; b++)
                    scatter[diagonal ? missing[a] : missing[a] * features + missing[b]] += share * _conditioner.Covariance(a, b);
            }
        }
    }

    /// <summary>The kernel on the tile as it stands: any gaps must have been completed for this component.</summary>
    private void LogDensity(Component component, double logPeak, Span<double> result) =>
        Kernels.LogDensity(Tile.Values, Tile.PaddedCount, component.Mean, component.Covariance.Whitening.Values, logPeak, result);

    private void Complete(Component component, GapRun run)
    {
        _conditioner.Prepare(component, run.Missing);
        _conditioner.Complete(Tile.Values.Span[run.Start..], TileShape.Stride, run.Count);
    }
}

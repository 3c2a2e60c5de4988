using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Scores one row at a time, and allocates nothing for a row without missing values. An instance serves one thread.
/// </summary>
internal sealed class GaussianScorer(GaussianPanel panel) : IRowScores
{
    private readonly Mixture _mixture = panel.Mixture;
    private readonly ComponentGroup[] _groups = panel.Groups;
    private readonly KernelSet _kernels = KernelSet.Best;
    private readonly GaussianBuffers _buffers = new();
    private readonly AlignedBuffer _scratch = new(panel.Groups.Max(group => group.ScratchLength));
    private readonly double[] _logTerms = [.. Enumerable.Repeat(double.NegativeInfinity, Padded(panel.Mixture.Count))],
        _posteriors = new double[Padded(panel.Mixture.Count)];
    private readonly double[][] _completed = new double[panel.Mixture.Count][];
    private readonly double[] _imputed = new double[panel.Mixture.FeatureCount],
        _entropies = new double[panel.Mixture.Count];
    private readonly double[] _logPeakTerms = panel.Mixture.LogPeakTerms();
    private double _logDensity;
    private bool _normalized;

    /// <summary>The row to score, for the caller to fill.</summary>
    public double[] Row { get; } = new double[panel.Mixture.FeatureCount];

    /// <summary>The positions of the row's NaN values.</summary>
    public int[] Missing { get; private set; } = [];

    public int Best { get; private set; }

    /// <summary>Room for the caller's own use: a value for each component, padded to whole vectors.</summary>
    public double[] Spare { get; } = new double[Padded(panel.Mixture.Count)];

    public double LogDensity
    {
        get
        {
            Normalize();
            return _logDensity;
        }
    }

    /// <summary>What the row's missing features would be expected to add to −log density.</summary>
    public double MissingEntropy { get; private set; }

    public ReadOnlySpan<double> LogTerms => _logTerms.AsSpan(0, _mixture.Count);

    public ReadOnlySpan<double> Posteriors
    {
        get
        {
            Normalize();
            return _posteriors.AsSpan(0, _mixture.Count);
        }
    }

    /// <summary>The row with its missing values at their conditional means under the whole mixture.</summary>
    public ReadOnlySpan<double> Imputed => Missing.Length == 0 || Best < 0 ? Row : _imputed;

    /// <summary>The row with its missing values at their conditional means under one component.</summary>
    public double[] CompletedBy(int component) => Missing.Length == 0 ? Row : _completed[component];

    /// <summary>A component's log(weight × density) at its centre, over the features that the row has.</summary>
    public double LogPeakOf(int component) =>
        _logPeakTerms[component] + (Missing.Length == 0 ? 0 : _entropies[component] - 0.5 * Missing.Length);

    /// <summary>The mean and deviation of a missing feature under one component, given the features that the row has.</summary>
    public (double Mean, double Deviation) Expect(int component, int feature)
    {
        Gaussian missing = _mixture[component].Gaussian.Given(Missing, _buffers).Conditional(Row);
        int position = Array.IndexOf(Missing, feature);
        return (missing.Mean[position], Math.Sqrt(missing.Variance(position)));
    }

    public void Score()
    {
        if (Missing.Length > 0)
            (Missing, MissingEntropy) = ([], 0);
        _normalized = false;
        if (_groups is [var only])
            only.LogTerms(Row, _scratch.Span, _logTerms);
        else
            ScoreByGroups();
        Best = Vectors.IndexOfMax(LogTerms);

        // NaN and infinity both come out as the farthest distance, so ordinary rows need no test for them.
        if (_logTerms[Best] < -0.25 * VectorMath.FarthestSquared)
            ScoreUnusualRow();
    }

    /// <summary>A number of components, rounded up to whole vectors.</summary>
    public static int Padded(int components) => (components + KernelSet.Best.Width - 1) & -KernelSet.Best.Width;

    /// <summary>The posteriors are not yet needed, so their buffer serves for each group's terms.</summary>
    private void ScoreByGroups()
    {
        foreach (var group in _groups)
        {
            group.LogTerms(Row, _scratch.Span, _posteriors);
            for (int i = 0; i < group.Positions.Length; i++)
                _logTerms[group.Positions[i]] = _posteriors[i];
        }
    }

    /// <summary>The exponentials wait until something needs them; the label and the scores do not.</summary>
    private void Normalize()
    {
        if (!_normalized)
            (_logDensity, _normalized) = (_kernels.RowPosteriors(_logTerms, _logTerms[Best], _posteriors), true);
    }

    private void ScoreUnusualRow()
    {
        Missing = Conditioner.MissingIn(Row);
        if (Row.Any(double.IsInfinity))
        {
            (Best, _logDensity, _normalized) = (-1, double.NegativeInfinity, true);
            _logTerms.AsSpan(0, _mixture.Count).Fill(double.NaN);
            _posteriors.AsSpan().Fill(double.NaN);
            return;
        }

        for (int j = 0; j < _mixture.Count && Missing.Length > 0; j++)
        {
            Conditioner conditioner = _mixture[j].Gaussian.Given(Missing, _buffers);
            (_completed[j], _entropies[j]) = (conditioner.Complete(Row), conditioner.Entropy);
            double distance = VectorMath.AtMostFarthest(_mixture[j].Gaussian.DistanceSquared(_completed[j]));
            _logTerms[j] =
                Missing.Length == Row.Length
                    ? Math.Log(_mixture[j].Weight)
                    : _mixture[j].LogPeakTerm + conditioner.LogVolume - 0.5 * distance;
        }

        Best = Vectors.IndexOfMax(LogTerms);
        if (Missing.Length > 0)
            AverageOverMissing();
    }

    private void AverageOverMissing()
    {
        MissingEntropy = Vectors.Dot(Posteriors, _entropies);
        Row.CopyTo(_imputed, 0);
        foreach (int f in Missing)
        {
            _imputed[f] = 0;
            for (int j = 0; j < _mixture.Count; j++)
                _imputed[f] += _posteriors[j] == 0 ? 0 : _posteriors[j] * _completed[j][f];
        }
    }
}

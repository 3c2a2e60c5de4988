namespace MLNet.Mixtures;

/// <summary>The panels of components that are stored alike, and where each of those stands in its mixture.</summary>
internal sealed record PanelGroup(int[] Positions, ComponentPanels Panels);

/// <summary>Scores one row at a time, and allocates nothing for a row without gaps. An instance serves one thread.</summary>
internal sealed class RowScorer(GaussianMixtureModel model)
{
    private readonly Mixture _mixture = model.Mixture;
    private readonly PanelGroup[] _groups = model.Panels;
    private readonly KernelSet _kernels = KernelSet.Best;
    private readonly MatrixConditioner _conditioner = new();
    private readonly AlignedBuffer _scratch = new(model.Panels.Max(group => group.Panels.ScratchLength));
    private readonly double[] _logTerms = [.. Enumerable.Repeat(double.NegativeInfinity, PaddedCount(model))],
        _posteriors = new double[PaddedCount(model)];
    private readonly double[][] _completed = new double[model.Mixture.Count][];
    private readonly double[] _imputed = new double[model.FeatureCount],
        _entropies = new double[model.Mixture.Count];
    private double _logDensity;
    private bool _normalized;

    /// <summary>The row to score, for the caller to fill.</summary>
    public double[] Row { get; } = new double[model.FeatureCount];

    /// <summary>The positions of the row's NaN values.</summary>
    public int[] Missing { get; private set; } = [];

    /// <summary>The most probable component; −1 if a feature is infinite, and the row cannot be scored.</summary>
    public int Best { get; private set; }

    public double LogDensity
    {
        get
        {
            Normalize();
            return _logDensity;
        }
    }

    /// <summary>What the row's missing features would be expected to add to −log density.</summary>
    public double GapEntropy { get; private set; }

    /// <summary>log(weight × density) for each component.</summary>
    public ReadOnlySpan<double> LogTerms => _logTerms.AsSpan(0, _mixture.Count);

    public ReadOnlySpan<double> Posteriors
    {
        get
        {
            Normalize();
            return _posteriors.AsSpan(0, _mixture.Count);
        }
    }

    /// <summary>The row with its gaps at their conditional means under the whole mixture.</summary>
    public ReadOnlySpan<double> Imputed => Missing.Length == 0 || Best < 0 ? Row : _imputed;

    /// <summary>The row with its gaps at their conditional means under one component.</summary>
    public double[] CompletedBy(int component) => Missing.Length == 0 ? Row : _completed[component];

    public void Score()
    {
        if (Missing.Length > 0)
            (Missing, GapEntropy) = ([], 0);
        _normalized = false;
        if (_groups is [var only])
            _kernels.RowLogTerms(Row, only.Panels, _scratch.Span, _logTerms);
        else
            ScoreByGroups();
        Best = Vectors.IndexOfMax(LogTerms);

        // NaN and infinity both come out as the farthest distance, so ordinary rows need no test for them.
        if (_logTerms[Best] < -0.25 * VectorMath.FarthestSquared)
            ScoreUnusualRow();
    }

    private static int PaddedCount(GaussianMixtureModel model) => model.Panels.Sum(group => group.Panels.PaddedCount);

    /// <summary>The posteriors are not yet needed, so their buffer serves for each group's terms.</summary>
    private void ScoreByGroups()
    {
        foreach (var (positions, panels) in _groups)
        {
            _kernels.RowLogTerms(Row, panels, _scratch.Span, _posteriors);
            for (int i = 0; i < positions.Length; i++)
                _logTerms[positions[i]] = _posteriors[i];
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
        Missing = MatrixConditioner.MissingIn(Row);
        if (Row.Any(double.IsInfinity))
        {
            (Best, _logDensity, _normalized) = (-1, double.NegativeInfinity, true);
            _logTerms.AsSpan(0, _mixture.Count).Fill(double.NaN);
            _posteriors.AsSpan().Fill(double.NaN);
            return;
        }

        for (int j = 0; j < _mixture.Count && Missing.Length > 0; j++)
        {
            _conditioner.Prepare(_mixture[j], Missing);
            (_completed[j], _entropies[j]) = (_conditioner.Complete(Row), _conditioner.Entropy);
            _logTerms[j] = Missing.Length == Row.Length ? Math.Log(_mixture[j].Weight) : _conditioner.LogTerm(_completed[j]);
        }

        Best = Vectors.IndexOfMax(LogTerms);
        if (Missing.Length > 0)
            AverageOverGaps();
    }

    private void AverageOverGaps()
    {
        GapEntropy = Vectors.Dot(Posteriors, _entropies);
        Row.CopyTo(_imputed, 0);
        foreach (int f in Missing)
        {
            _imputed[f] = 0;
            for (int j = 0; j < _mixture.Count; j++)
                _imputed[f] += _posteriors[j] == 0 ? 0 : _posteriors[j] * _completed[j][f];
        }
    }
}

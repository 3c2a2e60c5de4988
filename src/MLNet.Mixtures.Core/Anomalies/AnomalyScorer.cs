using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Scores one row at a time under all of a detector's mixtures. An instance serves one thread.</summary>
internal sealed class AnomalyScorer(IReadOnlyList<GaussianMixtureModel> models)
{
    private readonly RowScorer[] _scorers = [.. models.Select(model => new RowScorer(model))];
    private readonly double[] _contributions = new double[models[0].FeatureCount];
    private Explainer? _explainer;

    /// <summary>
    /// The mean of −log density. A missing feature adds what it would be expected to add, so that rows with and
    /// without gaps can share one threshold.
    /// </summary>
    public double Surprise { get; private set; }

    public void Score(ReadOnlySpan<double> row)
    {
        double total = 0;
        foreach (var scorer in _scorers)
        {
            row.CopyTo(scorer.Row);
            scorer.Score();
            total += scorer.GapEntropy - scorer.LogDensity;
        }

        Surprise = total / _scorers.Length;
    }

    /// <summary>The contributions of the row last scored: the root mean square over the mixtures.</summary>
    public ReadOnlySpan<double> Explain()
    {
        double[] row = _scorers[0].Row;
        Array.Clear(_contributions);
        if (_scorers[0].Best >= 0)
        {
            _explainer ??= new Explainer(row.Length, models.Max(model => model.Components.Count));
            for (int m = 0; m < _scorers.Length; m++)
                _explainer.AddSquaredDeviations(models[m].Mixture, _scorers[m], _contributions);
        }

        for (int f = 0; f < row.Length; f++)
        {
            _contributions[f] = double.IsInfinity(row[f])
                ? double.PositiveInfinity
                : Math.Sqrt(_contributions[f] / _scorers.Length);
        }

        return _contributions;
    }
}

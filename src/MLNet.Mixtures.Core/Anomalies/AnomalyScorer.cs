using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Scores one row at a time under all of a Gaussian detector's mixtures.</summary>
internal sealed class AnomalyScorer(IReadOnlyList<GaussianMixtureModel> models) : IAnomalyScores
{
    private readonly GaussianScorer[] _scorers = [.. models.Select(model => new GaussianScorer(model.Fitted.PlainPanel))];
    private readonly double[] _contributions = new double[models[0].FeatureCount];

    public double[] Row { get; } = new double[models[0].FeatureCount];

    /// <summary>
    /// The mean of −log density. A missing feature adds what it would be expected to add, so that rows with and
    /// without gaps can share one threshold.
    /// </summary>
    public double RawScore { get; private set; }

    private Explainer[] Explainers => field ??= [.. models.Select(model => new Explainer(model.Mixture))];

    /// <summary>Scorers of their own, so that asking for a reason does not disturb the row's scores.</summary>
    private GaussianScorer[] Forecasters => field ??= [.. models.Select(model => new GaussianScorer(model.Fitted.PlainPanel))];

    public double RawScoreOf(double[] row)
    {
        row.CopyTo(Row, 0);
        Score();
        return RawScore;
    }

    public void Score()
    {
        double total = 0;
        foreach (var scorer in _scorers)
        {
            Row.AsSpan().CopyTo(scorer.Row);
            scorer.Score();
            total += scorer.MissingEntropy - scorer.LogDensity;
        }

        RawScore = total / _scorers.Length;
    }

    /// <summary>The root mean square over the mixtures.</summary>
    public ReadOnlySpan<double> Explain()
    {
        Array.Clear(_contributions);
        for (int m = 0; m < _scorers.Length && _scorers[0].Best >= 0; m++)
            Vectors.AddScaled(_contributions, 1, Explainers[m].SquaredDeviations(_scorers[m], _scorers[m].LogTerms));

        for (int f = 0; f < Row.Length; f++)
        {
            _contributions[f] = double.IsInfinity(Row[f])
                ? double.PositiveInfinity
                : Math.Sqrt(_contributions[f] / _scorers.Length);
        }

        return _contributions;
    }

    public AnomalyReason ReasonFor(int feature, double contribution, object seen)
    {
        List<MarginalTerm> terms = [];
        foreach (GaussianScorer scorer in Forecasters)
        {
            for (int f = 0; f < Row.Length; f++)
                scorer.Row[f] = f == feature || double.IsInfinity(Row[f]) ? double.NaN : Row[f];
            scorer.Score();
            for (int j = 0; j < scorer.Posteriors.Length; j++)
            {
                var (mean, deviation) = scorer.Expect(j, feature);
                terms.Add(MarginalTerm.Of(scorer.Posteriors[j], new UnivariateNormal(mean, deviation)));
            }
        }

        var distribution = new UnivariateMixture(terms);
        return new(
            models[0].FeatureNames[feature],
            contribution,
            seen,
            distribution.Quantile(0.5),
            distribution.Range(Explainer.Coverage)
        );
    }
}

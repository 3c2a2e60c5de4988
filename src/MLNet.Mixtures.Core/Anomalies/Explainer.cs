using System.Runtime.CompilerServices;
using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Basics;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Kernels;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// How far each feature is from what the row's other features predict. Under one Gaussian with precision P, feature f
/// lies z = (P (y − μ))(f) / √P(f,f) standard deviations from its conditional mean, so one product gives them all.
/// Under a mixture, exp(−z²/2) is averaged with the posteriors that the other features alone would give.
/// </summary>
internal sealed class Explainer(int features, int mostComponents)
{
    private readonly GaussianBuffers _buffers = new();
    private readonly double[] _centred = new double[features],
        _pulls = new double[features];

    // Feature by feature, a value for each component: z² / 2, and log(weight × density) less the feature's peak.
    private readonly double[] _halfSquares = new double[features * mostComponents],
        _logTerms = new double[features * mostComponents];

    /// <summary>Adds each observed feature's squared deviation, for the row that the scorer has just scored.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddSquaredDeviations(Mixture mixture, RowScorer scorer, Span<double> totals)
    {
        for (int j = 0; j < mixture.Count; j++)
            Deviations(mixture[j].Gaussian, j, scorer);

        for (int f = 0; f < features; f++)
        {
            if (double.IsNaN(scorer.Row[f]))
                continue;

            Span<double> logTerms = _logTerms.AsSpan(f * mostComponents, mixture.Count);
            double with = LogSumExp(logTerms);
            Vectors.AddScaled(logTerms, 1, _halfSquares.AsSpan(f * mostComponents));
            totals[f] += 2 * Math.Max(0, LogSumExp(logTerms) - with);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static double LogSumExp(ReadOnlySpan<double> logTerms)
    {
        double largest = logTerms[Vectors.IndexOfMax(logTerms)],
            sum = 0;
        foreach (double logTerm in logTerms)
            sum += logTerm - largest < -20 ? 0 : Math.Exp(logTerm - largest);
        return largest + Math.Log(sum);
    }

    [MethodImpl(Jit.Hot)]
    private void Deviations(Gaussian gaussian, int j, RowScorer scorer)
    {
        double[] row = scorer.CompletedBy(j);
        for (int f = 0; f < features; f++)
            _centred[f] = row[f] - gaussian.Mean[f];
        gaussian.Solve(_centred, _pulls);
        Conditioner? conditioner = scorer.Missing.Length > 0 ? gaussian.Given(scorer.Missing, _buffers) : null;
        ReadOnlySpan<double> precisions = gaussian.Precisions;

        for (int f = 0; f < features; f++)
        {
            if (double.IsNaN(scorer.Row[f]))
                continue;

            double own = conditioner?.ObservedPrecision(f) ?? precisions[f],
                square = _pulls[f] / own * _pulls[f];
            _halfSquares[f * mostComponents + j] = 0.5 * VectorMath.AtMostFarthest(square);
            _logTerms[f * mostComponents + j] = scorer.LogTerms[j] - 0.5 * Math.Log(own);
        }
    }
}

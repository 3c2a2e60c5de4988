using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// How far each feature is from what the row's other features predict. Under one Gaussian with precision P, feature f
/// lies z = (P (y − μ))(f) / √P(f,f) standard deviations from its conditional mean, so one product gives them all.
/// Under a mixture, exp(−z²/2) is averaged with the posteriors that the other features alone would give. Under a t, z²/2
/// becomes the log-density that the row would gain with the feature at that mean.
/// </summary>
/// <param name="model">The Gaussians, or the centres and scales of the t.</param>
/// <param name="freedom">Null for Gaussians.</param>
internal sealed class Explainer(Mixture model, double? freedom = null)
{
    /// <summary>The share of a feature's values that its expected range holds.</summary>
    public const double Coverage = 0.95;

    /// <summary>
    /// Sums of squares lose their smaller terms beside this, so the square of a gross outlier counts as no more.
    /// </summary>
    private const double Largest = 1e12;

    private readonly int _components = model.Count;
    private readonly GaussianBuffers _buffers = new();
    private readonly double[] _centred = new double[model.FeatureCount],
        _pulls = new double[model.FeatureCount],
        _precisions = new double[model.FeatureCount],
        _squares = new double[model.FeatureCount];

    // Feature by feature, a value for each component: z² / 2, and log(weight × density) less the feature's peak.
    private readonly double[] _halfSquares = new double[model.FeatureCount * model.Count],
        _logTerms = new double[model.FeatureCount * model.Count];

    /// <summary>Each feature's squared deviation in the row that the scorer has just scored; 0 for a missing value.</summary>
    /// <param name="scorer">That of the model.</param>
    /// <param name="logTerms">Each component's log(weight × density), which may take in other features too.</param>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<double> SquaredDeviations(GaussianScorer scorer, ReadOnlySpan<double> logTerms)
    {
        for (int j = 0; j < _components; j++)
            Tabulate(scorer, j, logTerms[j]);

        for (int f = 0; f < _squares.Length; f++)
        {
            _squares[f] = 0;
            if (double.IsNaN(scorer.Row[f]))
                continue;

            Span<double> own = _logTerms.AsSpan(f * _components, _components);
            double with = LogSumExp(own);
            Vectors.AddScaled(own, 1, _halfSquares.AsSpan(f * _components));
            _squares[f] = 2 * Math.Max(0, LogSumExp(own) - with);
        }

        return _squares;
    }

    /// <summary>The greatest z² in one component, for the row that the scorer has just scored.</summary>
    public double WorstSquare(GaussianScorer scorer, int component)
    {
        Condition(scorer, component);
        return _squares[Vectors.IndexOfMax(_squares)];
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

    /// <summary>Finds each observed feature's z², and its precision, in one component.</summary>
    [MethodImpl(Jit.Hot)]
    private void Condition(GaussianScorer scorer, int j)
    {
        var (gaussian, row) = (model[j].Gaussian, scorer.CompletedBy(j));
        for (int f = 0; f < row.Length; f++)
            _centred[f] = row[f] - gaussian.Mean[f];
        gaussian.Solve(_centred, _pulls);
        Conditioner? conditioner = scorer.Missing.Length > 0 ? gaussian.Given(scorer.Missing, _buffers) : null;
        gaussian.Precisions.CopyTo(_precisions, 0);
        for (int f = 0; f < row.Length; f++)
        {
            bool isMissing = double.IsNaN(scorer.Row[f]);
            if (conditioner is not null && !isMissing)
                _precisions[f] = conditioner.ObservedPrecision(f);
            _squares[f] = isMissing ? 0 : VectorMath.AtMostFarthest(_pulls[f] / _precisions[f] * _pulls[f]);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Tabulate(GaussianScorer scorer, int j, double logTerm)
    {
        Condition(scorer, j);
        double distance = freedom is null ? 0 : VectorMath.AtMostFarthest(Vectors.Dot(_centred, _pulls));
        for (int f = 0; f < _squares.Length; f++)
        {
            var (square, precision) = (_squares[f], _precisions[f]);
            if (freedom is { } nu)
            {
                double rest = nu + Math.Max(distance - square, distance / Largest);
                (square, precision) = (
                    (nu + _squares.Length - scorer.Missing.Length) * Math.Log(1 + square / rest),
                    precision / rest
                );
            }

            _halfSquares[f * _components + j] = 0.5 * square;
            _logTerms[f * _components + j] = logTerm - 0.5 * Math.Log(precision);
        }
    }
}

using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// The observed features o leave the factors a covariance of (Lₒ Lₒᵀ)⁻¹, where Lₒ Lₒᵀ = I + Λₒ Ψₒ⁻¹ Λₒᵀ. The missing
/// ones m are then a factor analyser again, with the loadings Lₒ⁻¹ Λₘ and their own noise.
/// </summary>
internal sealed class FactorConditioner : Conditioner
{
    private readonly double[] _mean;
    private readonly FactorCovariance _whole;
    private readonly CovarianceMatrix _core,
        _noise;
    private readonly WideMatrix _loadings;

    public FactorConditioner(FactorGaussian gaussian, int[] missing)
    {
        (_mean, _whole, Missing) = (gaussian.Mean, gaussian.Covariance, missing);
        _noise = CovarianceMatrix.Create(_whole.Noise.Matrix.Select(missing));

        // The work follows the smaller of the two parts.
        _core = (
            2 * missing.Length < _mean.Length
                ? CovarianceMatrix.TryCreate(SquareMatrix.Combine([_whole.Core.Matrix, Evidence(missing)], [1, -1]))
                : null
        )
            ?? CovarianceMatrix.Create(
                FactorCovariance.PlusIdentity(Evidence([.. Enumerable.Range(0, _mean.Length).Except(missing)]))
            );
        _loadings = _core.Whitening * _whole.Loadings.SelectColumns(missing);
        LogVolume = 0.5 * (_whole.Core.LogDeterminant - _core.LogDeterminant) - _noise.LogPeak;
    }

    public override double ObservedPrecision(int feature)
    {
        double[] explained = _core.Whitening.Times(_whole.Loadings.SelectColumns([feature]).Values);
        double noise = _whole.Noise.Matrix.Values[feature];
        return Math.Max((1 - Vectors.Dot(explained, explained) / noise) / noise, 1 / _whole.Variances[feature]);
    }

    [MethodImpl(Jit.Hot)]
    public override void Complete(Span<double> values, int stride, int rows)
    {
        var (pulls, precisions) = (WideMatrix.Zero(rows, _mean.Length), _whole.Noise.Precision.Values);
        for (int row = 0; row < rows; row++)
        {
            Span<double> pull = pulls.Row(row);
            for (int f = 0; f < pull.Length; f++)
                pull[f] = (values[f * stride + row] - _mean[f]) * precisions[f];
            foreach (int f in Missing)
                pull[f] = 0;
        }

        WideMatrix shifts = pulls.Dots(_whole.Loadings).Dots(WideMatrix.Of(_core.Whitening)) * _loadings;
        for (int row = 0; row < rows; row++)
        {
            for (int a = 0; a < Missing.Length; a++)
                values[Missing[a] * stride + row] = _mean[Missing[a]] + shifts.Row(row)[a];
        }
    }

    public override void AddUncertainty(double share, bool diagonal, Span<double> scatter)
    {
        SquareMatrix shared = diagonal ? SquareMatrix.OfDiagonal(_loadings.ColumnSquares()) : _loadings.OuterSquare();
        for (int a = 0; a < Missing.Length; a++)
        {
            for (int b = diagonal ? a : 0; b <= a; b++)
            {
                scatter[diagonal ? Missing[a] : Missing[a] * _mean.Length + Missing[b]] +=
                    share * (shared[a, b] + _noise.Matrix[a, b]);
            }
        }
    }

    /// <summary>Adds share × P C to a sketch over all the features.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddToSketch(double share, Span<double> sketch)
    {
        WideMatrix probes = _whole.Projection.SelectColumns(Missing),
            product = (probes * _noise.Matrix).Plus(1, probes.Dots(_loadings) * _loadings);
        for (int k = 0; k < product.Rows; k++)
        {
            for (int a = 0; a < Missing.Length; a++)
                sketch[k * _mean.Length + Missing[a]] += share * product.Row(k)[a];
        }
    }

    protected override Gaussian About(double[] mean) => FactorGaussian.Smallest(mean, new(_loadings, _noise));

    /// <summary>Λ Ψ⁻¹ Λᵀ over some features.</summary>
    private SquareMatrix Evidence(int[] features)
    {
        WideMatrix whitened = _whole.Loadings.SelectColumns(features) * _whole.Noise.Whitening.Select(features);
        return whitened.Dots(whitened).AsSquare();
    }
}

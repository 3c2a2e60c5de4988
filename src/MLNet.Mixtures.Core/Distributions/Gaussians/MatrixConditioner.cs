using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// With P = Σ⁻¹, C is P(m,m)⁻¹ and the conditional mean is μ(m) − C P(m,o) (y(o) − μ(o)), where o is what was observed.
/// This form factors only a matrix over the missing features.
/// </summary>
internal sealed class MatrixConditioner : Conditioner
{
    private double[] _covariance = [];
    private double[] _pulls = [];
    private MatrixGaussian? _gaussian;

    private MatrixGaussian Gaussian => _gaussian ?? throw new InvalidOperationException("Call Prepare first.");

    /// <summary>An entry of C, by position among the missing features.</summary>
    [MethodImpl(Jit.Inline)]
    private double Covariance(int a, int b) =>
        !Gaussian.Covariance.IsDiagonal ? _covariance[a * Missing.Length + b]
        : a == b ? Gaussian.Covariance.Matrix.Values[Missing[a]]
        : 0;

    /// <summary>P(f,f) − P(f,m) C P(m,f).</summary>
    public override double ObservedPrecision(int feature)
    {
        SquareMatrix precision = Gaussian.Covariance.Precision;
        double value = precision[feature, feature];
        for (int a = 0; a < Missing.Length && !precision.IsDiagonal; a++)
        {
            for (int b = 0; b < Missing.Length; b++)
                value -= precision[feature, Missing[a]] * Covariance(a, b) * precision[Missing[b], feature];
        }

        return Math.Max(value, 1 / Gaussian.Covariance.Matrix[feature, feature]);
    }

    /// <summary>Computes C for one Gaussian and one pattern of missing values.</summary>
    [MethodImpl(Jit.Hot)]
    public MatrixConditioner Prepare(MatrixGaussian gaussian, int[] missing)
    {
        (_gaussian, Missing) = (gaussian, missing);
        int size = missing.Length;
        LogVolume = 0.5 * size * Math.Log(2 * Math.PI);
        if (gaussian.Covariance.IsDiagonal)
        {
            foreach (int f in missing)
                LogVolume += Math.Log(gaussian.Covariance.Root.Values[f]);
            return this;
        }

        if (_covariance.Length < size * size)
            _covariance = new double[size * size];
        double[] c = _covariance;
        SquareMatrix precision = gaussian.Covariance.Precision;
        for (int a = 0; a < size; a++)
        {
            for (int b = 0; b < size; b++)
                c[a * size + b] = precision[missing[a], missing[b]];
        }

        // Gauss–Jordan in place. The pivots multiply to the determinant, and cannot truly be below 1 / Σ(f,f).
        for (int p = 0; p < size; p++)
        {
            double reciprocal = 1 / Math.Max(c[p * size + p], 1 / gaussian.Covariance.Matrix[missing[p], missing[p]]);
            LogVolume += 0.5 * Math.Log(reciprocal);
            c[p * size + p] = 1;
            for (int b = 0; b < size; b++)
                c[p * size + b] *= reciprocal;
            for (int a = 0; a < size; a++)
            {
                if (a == p)
                    continue;
                double factor = c[a * size + p];
                c[a * size + p] = 0;
                Vectors.AddScaled(c.AsSpan(a * size, size), -factor, c.AsSpan(p * size, size));
            }
        }

        return this;
    }

    [MethodImpl(Jit.Hot)]
    public override void Complete(Span<double> values, int stride, int rows)
    {
        double[] mean = Gaussian.Mean;
        int[] missing = Missing;
        foreach (int f in missing)
            values.Slice(f * stride, rows).Fill(mean[f]);
        if (Gaussian.Covariance.IsDiagonal)
            return;

        // pulls = P(m,·) (y − μ), to which the missing features now add nothing.
        if (_pulls.Length < missing.Length * rows)
            _pulls = new double[missing.Length * rows];
        SquareMatrix precision = Gaussian.Covariance.Precision;
        for (int a = 0; a < missing.Length; a++)
            Pull(values, stride, mean, precision.Row(missing[a]), _pulls.AsSpan(a * rows, rows));

        for (int a = 0; a < missing.Length; a++)
        {
            for (int b = 0; b < missing.Length; b++)
            {
                Vectors.AddScaled(
                    values.Slice(missing[a] * stride, rows),
                    -_covariance[a * missing.Length + b],
                    _pulls.AsSpan(b * rows)
                );
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void AddUncertainty(double share, bool diagonal, Span<double> scatter)
    {
        var (missing, features) = (Missing, Gaussian.FeatureCount);
        for (int a = 0; a < missing.Length; a++)
        {
            for (int b = diagonal ? a : 0; b <= a; b++)
                scatter[diagonal ? missing[a] : missing[a] * features + missing[b]] += share * Covariance(a, b);
        }
    }

    protected override Gaussian About(double[] mean)
    {
        var covariance = SquareMatrix.Zero(Missing.Length, Gaussian.Covariance.IsDiagonal);
        for (int a = 0; a < covariance.Size; a++)
        {
            for (int b = covariance.IsDiagonal ? a : 0; b <= a; b++)
                covariance[a, b] = covariance[b, a] = Covariance(a, b);
        }

        return new MatrixGaussian(mean, CovarianceMatrix.Create(covariance));
    }

    [MethodImpl(Jit.Inline)]
    private static void Pull(
        ReadOnlySpan<double> values,
        int stride,
        double[] mean,
        ReadOnlySpan<double> precisionRow,
        Span<double> result
    )
    {
        int row = 0;
        for (; row + Vector<double>.Count <= result.Length; row += Vector<double>.Count)
        {
            Vector<double> sums = default;
            for (int f = 0; f < mean.Length; f++)
                sums += (new Vector<double>(values[(f * stride + row)..]) - new Vector<double>(mean[f])) * precisionRow[f];
            sums.CopyTo(result[row..]);
        }

        for (; row < result.Length; row++)
        {
            double sum = 0;
            for (int f = 0; f < mean.Length; f++)
                sum += (values[f * stride + row] - mean[f]) * precisionRow[f];
            result[row] = sum;
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace MLNet.Mixtures;

/// <summary>
/// The distribution of a Gaussian's missing features m given its observed features o. With P = Σ⁻¹, its covariance
/// is C = P(m,m)⁻¹ and its mean is μ(m) − C P(m,o) (y(o) − μ(o)). The density of y(o) alone is the full density at the
/// row so completed, times √|2πC|. This form factors only a matrix as small as the gap, and it lets rows with gaps go
/// through the same kernels as whole ones. An instance reuses its buffers and serves one thread.
/// </summary>
internal sealed class MatrixConditioner
{
    private double[] _covariance = [];
    private double[] _pulls = [];
    private int[] _missing = [];
    private Component? _component;

    /// <summary>log √|2πC|.</summary>
    public double LogVolume { get; private set; }

    /// <summary>What the missing features would be expected to add to −log density.</summary>
    public double Entropy => LogVolume + 0.5 * _missing.Length;

    private Component Component => _component ?? throw new InvalidOperationException("Call Prepare first.");

    /// <summary>The positions of the NaN values.</summary>
    public static int[] MissingIn(ReadOnlySpan<double> row)
    {
        List<int> missing = [];
        for (int f = 0; f < row.Length; f++)
        {
            if (double.IsNaN(row[f]))
                missing.Add(f);
        }

        return [.. missing];
    }

    /// <summary>An entry of C, by position among the missing features.</summary>
    [MethodImpl(Jit.Inline)]
    public double Covariance(int a, int b) =>
        !Component.Covariance.IsDiagonal ? _covariance[a * _missing.Length + b]
        : a == b ? Component.Covariance.Matrix.Values[_missing[a]]
        : 0;

    /// <summary>
    /// The inverse of an observed feature's variance given the other observed features: P(f,f) − P(f,m) C P(m,f).
    /// </summary>
    public double ObservedPrecision(int feature)
    {
        SquareMatrix precision = Component.Covariance.Precision;
        double value = precision[feature, feature];
        for (int a = 0; a < _missing.Length && !precision.IsDiagonal; a++)
        {
            for (int b = 0; b < _missing.Length; b++)
                value -= precision[feature, _missing[a]] * Covariance(a, b) * precision[_missing[b], feature];
        }

        return Math.Max(value, 1 / Component.Covariance.Matrix[feature, feature]);
    }

    /// <summary>Computes C for one component and one pattern of gaps.</summary>
    [MethodImpl(Jit.Hot)]
    public void Prepare(Component component, int[] missing)
    {
        (_component, _missing) = (component, missing);
        int size = missing.Length;
        LogVolume = 0.5 * size * Math.Log(2 * Math.PI);
        if (component.Covariance.IsDiagonal)
        {
            foreach (int f in missing)
                LogVolume += Math.Log(component.Covariance.Root.Values[f]);
            return;
        }

        if (_covariance.Length < size * size)
            _covariance = new double[size * size];
        double[] c = _covariance;
        SquareMatrix precision = component.Covariance.Precision;
        for (int a = 0; a < size; a++)
        {
            for (int b = 0; b < size; b++)
                c[a * size + b] = precision[missing[a], missing[b]];
        }

        // Gauss–Jordan in place. The pivots multiply to the determinant, and cannot truly be below 1 / Σ(f,f).
        for (int p = 0; p < size; p++)
        {
            double reciprocal = 1 / Math.Max(c[p * size + p], 1 / component.Covariance.Matrix[missing[p], missing[p]]);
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
    }

    /// <summary>
    /// Overwrites the missing features of <paramref name="rows"/> rows with their conditional means.
    /// Feature f of row i is at <c>values[f × stride + i]</c>.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void Complete(Span<double> values, int stride, int rows)
    {
        double[] mean = Component.Mean;
        int[] missing = _missing;
        foreach (int f in missing)
            values.Slice(f * stride, rows).Fill(mean[f]);
        if (Component.Covariance.IsDiagonal)
            return;

        // pulls = P(m,·) (y − μ), to which the missing features now add nothing.
        if (_pulls.Length < missing.Length * rows)
            _pulls = new double[missing.Length * rows];
        SquareMatrix precision = Component.Covariance.Precision;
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

    /// <summary>A copy of one row with its gaps at their conditional means.</summary>
    public double[] Complete(ReadOnlySpan<double> row)
    {
        double[] completed = [.. row];
        Complete(completed, stride: 1, rows: 1);
        return completed;
    }

    /// <summary>The distribution of the row's missing features, as a component of the given weight.</summary>
    public Component Conditional(ReadOnlySpan<double> row, double weight)
    {
        double[] completed = Complete(row);
        var covariance = SquareMatrix.Zero(_missing.Length, Component.Covariance.IsDiagonal);
        for (int a = 0; a < covariance.Size; a++)
        {
            for (int b = covariance.IsDiagonal ? a : 0; b <= a; b++)
                covariance[a, b] = covariance[b, a] = Covariance(a, b);
        }

        return new(weight, Array.ConvertAll(_missing, f => completed[f]), CovarianceMatrix.Create(covariance));
    }

    /// <summary>
    /// log(weight × density) of the observed features, from a row that <see cref="Complete(ReadOnlySpan{double})"/>
    /// gave.
    /// </summary>
    public double LogTerm(ReadOnlySpan<double> completed)
    {
        double distanceSquared = Component.DistanceSquared(completed);
        return Component.LogPeakTerm
            + LogVolume
            - 0.5 * (distanceSquared < VectorMath.FarthestSquared ? distanceSquared : VectorMath.FarthestSquared);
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

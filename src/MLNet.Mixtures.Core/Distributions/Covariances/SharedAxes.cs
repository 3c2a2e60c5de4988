using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Axes that several spreads are seen along, and the plane rotations that improve them. Each spread is kept as its root
/// along the axes, so that a rotation changes two rows of one matrix and no column.
/// </summary>
internal sealed class SharedAxes
{
    /// <summary>
    /// Where many variances are nearly equal, each turn undoes part of the others and plain sweeps need thousands of
    /// rounds. Successive over-relaxation turns this many times as far, and any factor below 2 still gains.
    /// </summary>
    private const double Overshoot = 1.85;

    private readonly int _size;
    private readonly double[] _shares;

    /// <summary>A row for each axis: the axis times each spread's root in turn, and then the axis itself.</summary>
    private readonly WideMatrix _rows;

    /// <summary>Axis by axis, a value for each spread: its variance along the axis, and its share over the fitted variance.</summary>
    private readonly WideMatrix _variances,
        _weights;

    /// <param name="axes">As rows.</param>
    /// <param name="spreads">Positive definite.</param>
    /// <param name="shares">The weight of each spread.</param>
    public SharedAxes(SquareMatrix axes, SquareMatrix[] spreads, double[] shares)
    {
        (_size, _shares) = (axes.Size, shares);
        (_variances, _weights) = (WideMatrix.Zero(_size, spreads.Length), WideMatrix.Zero(_size, spreads.Length));
        _rows = WideMatrix.Zero(_size, (spreads.Length + 1) * _size);
        for (int j = 0; j <= spreads.Length; j++)
        {
            WideMatrix part =
                j == spreads.Length
                    ? WideMatrix.Of(axes)
                    : WideMatrix.Of(axes) * (Factorizations.Cholesky(spreads[j]) ?? CovarianceMatrix.Create(spreads[j]).Root);
            for (int p = 0; p < _size; p++)
                part.Row(p).CopyTo(Part(p, j));
        }
    }

    /// <summary>Each spread's variances along the axes, measured afresh.</summary>
    public double[][] Variances() =>
        [
            .. _shares.Select(
                (_, j) =>
                    Enumerable.Range(0, _size).Select(p => _variances.Row(p)[j] = Vectors.Dot(Part(p, j), Part(p, j))).ToArray()
            ),
        ];

    /// <summary>As rows.</summary>
    public WideMatrix Axes() => _rows.SelectColumns([.. Enumerable.Range(_shares.Length * _size, _size)]);

    /// <summary>Turns every pair of axes once, after <see cref="Variances"/>. Returns the fall in Σ share × trace(Σ⁻¹ S).</summary>
    /// <param name="fitted">The variances that each component is given along the axes.</param>
    /// <param name="overshoots">Whether to turn beyond the best angle.</param>
    public double Sweep(SquareMatrix[] fitted, bool overshoots)
    {
        for (int p = 0; p < _size; p++)
        {
            for (int j = 0; j < fitted.Length; j++)
                _weights.Row(p)[j] = _shares[j] / fitted[j].Values[p];
        }

        var (gain, covariances) = (0.0, new double[fitted.Length]);
        for (int p = 1; p < _size; p++)
        {
            Cancellation.Poll();
            for (int q = 0; q < p; q++)
                gain += TurnPlane(p, q, overshoots ? Overshoot : 1, covariances);
        }

        return gain;
    }

    [MethodImpl(Jit.Inline)]
    private Span<double> Part(int axis, int spread) => _rows.Row(axis).Slice(spread * _size, _size);

    /// <summary>Turning axes p and q by θ changes the trace by a cos 2θ + b sin 2θ − a. Returns the most that it can fall.</summary>
    [MethodImpl(Jit.Hot)]
    private double TurnPlane(int p, int q, double stretch, Span<double> covariances)
    {
        Span<double> first = _variances.Row(p),
            second = _variances.Row(q);
        double a = 0,
            b = 0;
        for (int j = 0; j < covariances.Length; j++)
        {
            double contrast = _weights.Row(p)[j] - _weights.Row(q)[j];
            covariances[j] = Vectors.Dot(Part(p, j), Part(q, j));
            a += contrast * (first[j] - second[j]) / 2;
            b += contrast * covariances[j];
        }

        if (b == 0)
            return 0;

        var (sin, cos) = Math.SinCos(stretch * Math.Atan2(-b, -a) / 2);
        Vectors.Turn(_rows.Row(p), _rows.Row(q), sin, cos);
        for (int j = 0; j < covariances.Length; j++)
        {
            double moved = sin * (2 * cos * covariances[j] + sin * (second[j] - first[j]));
            (first[j], second[j]) = (first[j] + moved, second[j] - moved);
        }

        double length = double.Hypot(a, b);
        return a < 0 ? b * b / (length - a) : length + a;
    }
}

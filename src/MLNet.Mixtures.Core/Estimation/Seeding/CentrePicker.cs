using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>Greedy k-means++, with distance measured by the closeness of a density about each centre.</summary>
internal sealed class CentrePicker
{
    /// <summary>
    /// Each centre costs several sweeps of the rows. It needs only so many rows to be drawn from, since k-means then
    /// moves it with the help of all.
    /// </summary>
    private const int RowsPerCentre = 16;

    /// <summary>Among so many rows, a cluster of a hundredth of them still has some eighty to be drawn from.</summary>
    private const int FewestRows = 8192;

    private readonly RowStore _rows;
    private readonly Func<double[], Density> _about;
    private readonly double[] _fillValues,
        _weights;

    /// <summary>Each row's squared distance from the nearest centre so far, halved; and the same with each candidate.</summary>
    private readonly double[][] _nearestWith;
    private double[] _nearest;
    private bool _hasCentre;

    public CentrePicker(RowStore rows, int count, Func<double[], Density> about, double[] fillValues)
    {
        int step = (int)Math.Max(1, rows.Count / Math.Max(FewestRows, (long)RowsPerCentre * count));
        IEnumerable<RowChoice> thinned = Enumerable.Range(0, (int)(rows.Count / step)).Select(i => new RowChoice(i * step));
        _rows = step == 1 ? rows : rows.Select(thinned);
        (_about, _fillValues, _weights) = (about, fillValues, [.. _rows.Weights()]);
        _nearest = new double[_weights.Length];
        _nearest.AsSpan().Fill(double.PositiveInfinity);
        _nearestWith = [.. Enumerable.Range(0, 2 + (int)Math.Log(count)).Select(_ => new double[_weights.Length])];
    }

    /// <summary>Half the mean squared distance from the nearest centre, for each feature.</summary>
    public double Spread => Vectors.Dot(_nearest, _weights) / _rows.TotalWeight / _rows.FeatureCount;

    /// <summary>Takes a centre as given.</summary>
    public void Add(double[] centre) => KeepBest([centre]);

    /// <summary>
    /// Draws a few rows by their squared distance from the centres so far, and keeps the one that lowers it most. Null if
    /// every row is a centre.
    /// </summary>
    public double[]? Next(Random random)
    {
        double total = _hasCentre ? Vectors.Dot(_nearest, _weights) : _rows.TotalWeight;
        return total > 0
            ? KeepBest([
                .. Enumerable
                    .Range(0, _hasCentre ? _nearestWith.Length : 1)
                    .Select(_ => _rows.FilledRow(Draw(random.NextDouble() * total), _fillValues)),
            ])
            : null;
    }

    [MethodImpl(Jit.Hot)]
    private int Draw(double target)
    {
        int chosen = 0;
        for (int i = 0; i < _weights.Length && target >= 0; i++)
        {
            double chance = _hasCentre ? _weights[i] * _nearest[i] : _weights[i];
            if (chance > 0)
                (chosen, target) = (i, target - chance);
        }

        return chosen;
    }

    private double[] KeepBest(double[][] candidates)
    {
        Density[] components = [.. candidates.Select(_about)];
        _rows.VisitTiles(evaluator => Measure(components, evaluator));

        int best = Vectors.IndexOfMax([.. candidates.Select((_, c) => -Vectors.Dot(_nearestWith[c], _weights))]);
        (_nearest, _nearestWith[best], _hasCentre) = (_nearestWith[best], _nearest, true);
        return candidates[best];
    }

    [MethodImpl(Jit.Hot)]
    private void Measure(Density[] components, TileEvaluator evaluator)
    {
        int first = (int)evaluator.Tile.FirstRow;
        for (int c = 0; c < components.Length; c++)
        {
            ReadOnlySpan<double> closeness = evaluator.Closeness(components[c]),
                nearest = _nearest.AsSpan(first, closeness.Length);
            Span<double> result = _nearestWith[c].AsSpan(first, closeness.Length);
            for (int i = 0; i < closeness.Length; i++)
                result[i] = double.MinNative(nearest[i], -closeness[i]);
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>Finds rows that have the same values and label.</summary>
internal static class RepeatedRows
{
    /// <inheritdoc cref="RowStore.Distinct"/>
    public static RowStore Merge(RowStore rows)
    {
        double[] hashes = rows.PerRow(Hash),
            weights = [.. rows.Weights()],
            totals = new double[rows.Count];
        var firsts = new Dictionary<long, int>(hashes.Length);
        var reader = new RowGroupReader();
        bool repeats = false;
        for (int row = 0; row < hashes.Length; row++)
        {
            ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(
                firsts,
                BitConverter.DoubleToInt64Bits(hashes[row]),
                out bool seen
            );
            bool repeat = seen && AreEqual(rows.Row(first, reader), rows.Row(row, reader));
            if (!seen)
                first = row;
            totals[repeat ? first : row] += weights[row];
            repeats |= repeat;
        }

        return repeats
            ? rows.Select(
                Enumerable
                    .Range(0, totals.Length)
                    .Where(row => totals[row] > 0)
                    .Select(row => new RowChoice(row, totals[row] / weights[row]))
            )
            : rows;
    }

    private static bool AreEqual((double[] Values, double, int Label) left, (double[] Values, double, int Label) right) =>
        left.Label == right.Label && left.Values.AsSpan().SequenceEqual(right.Values);

    /// <summary>Fibonacci hashing of each row's bits. The results are bit patterns, not numbers.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Hash(TileEvaluator evaluator, Span<double> result)
    {
        Span<ulong> hashes = MemoryMarshal.Cast<double, ulong>(result);
        ReadOnlySpan<int> labels = evaluator.Tile.Labels;
        for (int i = 0; i < labels.Length; i++)
            hashes[i] = (ulong)(labels[i] - Tile.NoLabel);
        for (int f = 0; f < evaluator.Tile.FeatureCount; f++)
        {
            ReadOnlySpan<ulong> bits = MemoryMarshal.Cast<double, ulong>(evaluator.Tile.Values.Line(f));
            for (int i = 0; i < hashes.Length; i++)
                hashes[i] = ulong.RotateLeft((hashes[i] ^ bits[i]) * 0x9E3779B97F4A7C15, 29);
        }
    }
}

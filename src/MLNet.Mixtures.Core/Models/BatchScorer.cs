using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Models;

/// <summary>Scores the caller's rows a tile at a time, with the kernels that training uses.</summary>
internal static class BatchScorer
{
    /// <summary>Enough rows to repay handing them to a thread.</summary>
    private const int RowsPerChunk = 16 * TileShape.Rows;

    public static double[] LogDensities<T>(Mixture mixture, IReadOnlyList<T[]> rows)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Score(
            mixture,
            rows,
            static (evaluator, tile) => evaluator.LogDensities[..tile.Length].CopyTo(tile),
            () => double.NegativeInfinity
        );

    public static double[][] Posteriors<T>(Mixture mixture, IReadOnlyList<T[]> rows)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Score(
            mixture,
            rows,
            (evaluator, tile) => ReadPosteriors(evaluator, mixture.Count, tile),
            () => mixture.Select(_ => double.NaN).ToArray()
        );

    public static int[] Predictions<T>(Mixture mixture, IReadOnlyList<T[]> rows)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Score(mixture, rows, (evaluator, tile) => ReadBest(evaluator, mixture.Count, tile), () => -1);

    private static TResult[] Score<T, TResult>(
        Mixture mixture,
        IReadOnlyList<T[]> rows,
        Action<TileEvaluator, Span<TResult>> read,
        Func<TResult> ofInfinite
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        var (result, logPeakTerms) = (new TResult[rows.Count], mixture.LogPeakTerms());
        new Scheduler().For((rows.Count + RowsPerChunk - 1) / RowsPerChunk, (chunk, evaluator) =>
        {
            int end = (int)Math.Min(rows.Count, (chunk + 1L) * RowsPerChunk);
            for (int first = chunk * RowsPerChunk; first < end; first += TileShape.Rows)
            {
                int count = Math.Min(TileShape.Rows, end - first);
                evaluator.Tile.Reset(first, count, mixture.FeatureCount);
                bool finite = Load(rows, evaluator.Tile);
                if (!finite)
                    evaluator.Tile.FindMissing();
                evaluator.Expect(mixture, logPeakTerms);
                read(evaluator, result.AsSpan(first, count));
                for (int i = first; i < first + count && !finite; i++)
                {
                    if (rows[i].Any(T.IsInfinity))
                        result[i] = ofInfinite();
                }
            }
        });
        return result;
    }

    [MethodImpl(Jit.Hot)]
    private static void ReadPosteriors(TileEvaluator evaluator, int components, Span<double[]> results)
    {
        for (int row = 0; row < results.Length; row++)
        {
            results[row] = new double[components];
            for (int j = 0; j < components; j++)
                results[row][j] = evaluator.Terms(j)[row] / evaluator.Sums[row];
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void ReadBest(TileEvaluator evaluator, int components, Span<int> results)
    {
        Span<double> highest = stackalloc double[results.Length];
        for (int j = 0; j < components; j++)
        {
            ReadOnlySpan<double> terms = evaluator.Terms(j);
            for (int row = 0; row < results.Length; row++)
            {
                if (terms[row] > highest[row])
                    (highest[row], results[row]) = (terms[row], j);
            }
        }
    }

    /// <summary>Transposes the tile's rows into it, and says whether every value is finite.</summary>
    [MethodImpl(Jit.Hot)]
    private static bool Load<T>(IReadOnlyList<T[]> rows, Tile tile)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool finite = true;
        Span<double> values = tile.Values.Span;
        for (int i = 0; i < tile.PaddedCount; i++)
        {
            int position = (int)tile.FirstRow + Math.Min(i, tile.Count - 1);
            T[] row = rows[position];
            if (row?.Length != tile.FeatureCount)
            {
                throw new ArgumentException(
                    $"Row {position} has {Text.Count(row?.Length ?? 0, "value")}, "
                        + $"but the model has {Text.Count(tile.FeatureCount, "feature")}.",
                    nameof(rows)
                );
            }

            for (int f = 0; f < row.Length; f++)
            {
                values[f * TileShape.Stride + i] = double.CreateTruncating(row[f]);
                finite &= T.IsFinite(row[f]);
            }
        }

        return finite;
    }
}

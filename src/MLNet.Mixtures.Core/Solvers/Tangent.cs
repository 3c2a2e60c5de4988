using System.Runtime.CompilerServices;

namespace MLNet.Mixtures;

/// <summary>
/// Moves between mixtures as flat vectors. A component's part is the log ratio of the weights, the whitened shift of
/// the mean, and the whitened Cholesky factor with its diagonal in logs, all times √weight. So any vector leads to
/// positive weights and covariances, the features' units do not matter, and length is measured in complete-data
/// Fisher information, in which an EM step is the gradient of the mean log-likelihood.
/// </summary>
internal static class Tangent
{
    /// <summary>No component is moved further than this, in its own standard deviations.</summary>
    private const double LongestOwnMove = 1;

    /// <summary>The move from one mixture to another whose covariances are stored alike.</summary>
    [MethodImpl(Jit.Hot)]
    public static double[] Between(Mixture from, Mixture to)
    {
        var move = new double[from.Sum(Length)];
        int next = 0;
        for (int j = 0; j < from.Count; j++)
        {
            Span<double> part = move.AsSpan(next, Length(from[j]));
            next += part.Length;
            if (from[j].Weight == 0 || to[j].Weight == 0)
                continue;

            double scale = Math.Sqrt(from[j].Weight);
            SquareMatrix whitening = from[j].Covariance.Whitening,
                ratio = whitening.Times(to[j].Covariance.Root);
            double[] shift = whitening.Times(Vectors.Difference(to[j].Mean, from[j].Mean));
            int i = 0;
            part[i++] = scale * Math.Log(to[j].Weight / from[j].Weight);
            for (int a = 0; a < shift.Length; a++)
            {
                part[i++] = scale * shift[a];
                part[i++] = scale * Math.Sqrt(2) * Math.Log(ratio[a, a]);
                for (int b = 0; b < a && !ratio.IsDiagonal; b++)
                    part[i++] = scale * ratio[a, b];
            }
        }

        return move;
    }

    /// <summary>
    /// Where a move leads, as moments for the M-step to bring back to the structure; null for an empty component.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static MatrixMoments?[] Follow(Mixture from, double[] move)
    {
        var moments = new MatrixMoments?[from.Count];
        int next = 0;
        for (int j = 0; j < from.Count; j++)
        {
            ReadOnlySpan<double> part = move.AsSpan(next, Length(from[j]));
            next += part.Length;
            if (from[j].Weight == 0)
                continue;

            // A light component counts for little in a move's length, and must not be flung away for that reason.
            double scale = Math.Min(
                1 / Math.Sqrt(from[j].Weight),
                LongestOwnMove / Math.Max(Math.Sqrt(Vectors.Dot(part, part)), 1e-300)
            );
            SquareMatrix root = from[j].Covariance.Root,
                ratio = SquareMatrix.Zero(root.Size, root.IsDiagonal);
            var shift = new double[root.Size];
            int i = 0;
            double weight = from[j].Weight * Math.Exp(scale * part[i++]);
            for (int a = 0; a < shift.Length; a++)
            {
                shift[a] = scale * part[i++];
                ratio[a, a] = Math.Exp(scale * part[i++] / Math.Sqrt(2));
                for (int b = 0; b < a && !ratio.IsDiagonal; b++)
                    ratio[a, b] = scale * part[i++];
            }

            moments[j] = new(weight, Vectors.Offset(from[j].Mean, 1, root.Times(shift)), root.Times(ratio).TimesOwnTranspose());
        }

        return moments;
    }

    private static int Length(Component component)
    {
        int features = component.Mean.Length;
        return 1 + 2 * features + (component.Covariance.IsDiagonal ? 0 : features * (features - 1) / 2);
    }
}

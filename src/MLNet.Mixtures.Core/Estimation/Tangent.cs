using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Moves between mixtures as flat vectors. A component's part is the log ratio of the weights and then its density's
/// own move, all times √weight. So any vector leads to a valid mixture, and length is measured in complete-data
/// Fisher information, in which an EM step is the gradient of the mean log-likelihood.
/// </summary>
internal static class Tangent
{
    /// <summary>No component is moved further than this, in its own standard deviations.</summary>
    private const double LongestOwnMove = 1;

    /// <summary>The move from one mixture to another whose densities have the same forms.</summary>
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
            part[0] = scale * Math.Log(to[j].Weight / from[j].Weight);
            from[j].Density.MoveTo(to[j].Density, scale, part[1..]);
        }

        return move;
    }

    /// <summary>Where a move leads, as moments for the M-step to bring back to the family; null for an empty component.</summary>
    public static Moments?[] Follow(Mixture from, double[] move)
    {
        var moments = new Moments?[from.Count];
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
            moments[j] = from[j].Density.Follow(part[1..], scale, from[j].Weight * Math.Exp(scale * part[0]));
        }

        return moments;
    }

    private static int Length(Component component) => 1 + component.Density.CoordinateCount;
}

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Speeds up any solver. A cycle's move is taken as a gradient, and the last few of them give a quasi-Newton (L-BFGS)
/// guess at where many cycles would lead. SQUAREM is the same idea with one secant pair and a scalar step. The guess
/// costs only the pass that would have opened the next cycle anyway, and it is dropped if the likelihood is lower.
/// </summary>
internal sealed class Extrapolator(Solver solver)
{
    /// <summary>The most secant pairs kept, and the most numbers in them.</summary>
    private const int MaximumPairs = 10,
        MaximumHistory = 1 << 20;

    /// <summary>The most that the gradient is stretched in directions that no secant pair has seen.</summary>
    private const double MaximumStretch = 5;

    /// <summary>No coordinate is moved further than this many plain cycles would move it.</summary>
    private const double MostCyclesAtOnce = 1e6;

    private readonly List<(double[] Move, double[] Change, double Curvature)> _pairs = [];
    private (Mixture Mixture, double[] Gradient)? _last;

    /// <summary>The trust region: the longest move to try.</summary>
    private double _radius = solver.Rule.Family.Structure.ShortMove;

    /// <summary>Where the plain cycle led, if the last guess was dropped.</summary>
    public Mixture? Fallback { get; private set; }

    /// <summary>Spends one cycle's work. Returns <paramref name="current"/> itself if a guess was dropped.</summary>
    /// <param name="current">The pass that opens the cycle.</param>
    /// <param name="open">Makes the pass that opens the next.</param>
    public Statistics Advance(Statistics current, Func<Mixture, Statistics> open)
    {
        if (Fallback is { } fallback)
        {
            Fallback = null;
            return open(fallback);
        }

        // Normalising never lowers CEMM's Λ and makes it equal to L, so the one safeguard serves all solvers.
        Mixture mixture = current.Mixture,
            next = solver.Cycle(current);
        if (!solver.Rule.HoldsAnyWeight)
            next = next.Normalized();
        if (Guess(mixture, next) is not { } move || TryFollow(mixture, next, move) is not { } guess)
            return open(next);

        Statistics trial = open(guess);
        if (trial.LogLikelihood + solver.Rule.LogPrior(guess) >= current.LogLikelihood + solver.Rule.LogPrior(mixture))
        {
            _radius = Math.Max(_radius, 2 * Norm(move));
            return trial;
        }

        (Fallback, _radius) = (next, Norm(move) / 4);
        return current;
    }

    private static double Norm(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));

    /// <summary>A move that should beat the plain cycle's, if there is one.</summary>
    private double[]? Guess(Mixture mixture, Mixture next)
    {
        // A start need not be of the family, so the first cycle is always a plain one.
        if (mixture.Zip(next).Any(pair => !pair.First.Density.HasFormOf(pair.Second.Density)))
            return null;

        double[] gradient = Tangent.Between(mixture, next);
        var last = _last;
        _last = (mixture, gradient);

        double length = Norm(gradient),
            shortMove = solver.Rule.Family.Structure.ShortMove;
        if (
            last is not var (before, gradientBefore)
            || !(length > 0 && length < shortMove)
            || !(Norm(gradientBefore) < shortMove)
        )
        {
            _pairs.Clear();
            return null;
        }

        double[] moved = Tangent.Between(before, mixture),
            change = Vectors.Difference(gradientBefore, gradient);
        double curvature = Vectors.Dot(moved, change);
        bool concave = curvature > 1e-10 * Norm(moved) * Norm(change);
        if (concave)
            _pairs.Add((moved, change, curvature));
        if (_pairs.Count > Math.Clamp(MaximumHistory / (2 * gradient.Length), 2, MaximumPairs))
            _pairs.RemoveAt(0);

        // Where the likelihood curves upward, as on leaving a saddle, the only guide is to go further than last time.
        double[] move = Bounded(QuasiNewton(gradient), gradient);
        double wanted = concave ? Norm(move) : Math.Max(Norm(move), 2 * Norm(moved));
        double allowed = Math.Min(wanted, Math.Max(_radius, 2 * length));
        return double.IsFinite(allowed / Norm(move)) ? Vectors.Offset(new double[move.Length], allowed / Norm(move), move) : null;
    }

    /// <summary>
    /// Where the likelihood is flat, as in a feature that none of a component's rows has, past moves would feed on
    /// themselves and grow from rounding error without limit.
    /// </summary>
    private static double[] Bounded(double[] move, double[] gradient)
    {
        for (int i = 0; i < move.Length; i++)
            move[i] = Math.CopySign(Math.Min(Math.Abs(move[i]), MostCyclesAtOnce * Math.Abs(gradient[i])), move[i]);
        return move;
    }

    /// <summary>The two-loop recursion: the gradient times the inverse curvature that the secant pairs imply.</summary>
    private double[] QuasiNewton(double[] gradient)
    {
        double[] move = [.. gradient],
            shares = new double[_pairs.Count];
        for (int i = _pairs.Count - 1; i >= 0; i--)
        {
            shares[i] = Vectors.Dot(_pairs[i].Move, move) / _pairs[i].Curvature;
            Vectors.AddScaled(move, -shares[i], _pairs[i].Change);
        }

        if (_pairs is [.., var newest])
        {
            Vectors.AddScaled(
                move,
                Math.Clamp(newest.Curvature / Vectors.Dot(newest.Change, newest.Change), 1, MaximumStretch) - 1,
                move
            );
        }

        for (int i = 0; i < _pairs.Count; i++)
            Vectors.AddScaled(move, shares[i] - Vectors.Dot(_pairs[i].Change, move) / _pairs[i].Curvature, _pairs[i].Move);
        return move;
    }

    /// <summary>The M-step restores what the family shares, the floor and the fixed parameters. The move already has the prior in it.</summary>
    private Mixture? TryFollow(Mixture mixture, Mixture next, double[] move)
    {
        try
        {
            return (solver.Rule with { Prior = null }).UpdateAll(next, Tangent.Follow(mixture, move));
        }
        catch (CollapseException)
        {
            return null;
        }
    }
}

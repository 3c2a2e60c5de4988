using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;

namespace MLNet.Mixtures.Solvers;

/// <summary>One run of a solver from one start. It can be paused, compared with others, and resumed.</summary>
internal sealed class Ascent
{
    private readonly Extrapolator? _extrapolator;
    private readonly List<double> _trace = [],
        _levels = [];

    public Ascent(Solver solver, Mixture start, bool accelerate)
    {
        Solver = solver;
        _extrapolator = accelerate ? new Extrapolator(solver) : null;
        Current = solver.Open(start);
        Record(moved: true);
    }

    public Solver Solver { get; }

    /// <summary>The pass that opens the next cycle.</summary>
    public Statistics Current { get; private set; }

    /// <summary>The parameters reached, with weights that sum to one.</summary>
    public Mixture Mixture => Solver is CemmSolver ? Current.Mixture.Normalized() : Current.Mixture;

    /// <summary>The log-likelihood of <see cref="Mixture"/>.</summary>
    public double LogLikelihood => _trace[^1];

    /// <summary>The log-likelihood at the start and after each cycle. A dropped extrapolation counts as a cycle.</summary>
    public IReadOnlyList<double> Trace => _trace;

    public int Cycles => _trace.Count - 1;

    public bool HasConverged(double tolerance) => StoppingRule.IsMet(_levels, tolerance, Current.Mixture);

    /// <summary>Goes on until convergence, or until <paramref name="cycleLimit"/> cycles have been made in all.</summary>
    public Ascent Run(int cycleLimit, double tolerance, Action<Ascent>? afterCycle = null)
    {
        while (Cycles < cycleLimit && !HasConverged(tolerance))
        {
            Statistics before = Current;
            Current = _extrapolator?.Advance(before) ?? Solver.Open(Solver.Cycle(before));
            Record(moved: Current != before);
            afterCycle?.Invoke(this);
        }

        return this;
    }

    private void Record(bool moved)
    {
        // Dividing the weights by their sum s lowers the likelihood by n log s.
        double rows = Solver.Source.TotalWeight;
        _trace.Add(Current.LogLikelihood - (Solver is CemmSolver ? rows * Math.Log(Current.Mixture.TotalWeight) : 0));
        if (moved)
            _levels.Add((LogLikelihood + Solver.Rule.LogPrior(Current.Mixture)) / rows);
    }
}

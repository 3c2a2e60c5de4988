using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>One run of a solver from one start. It can be paused, compared with others, and resumed.</summary>
internal sealed class SolverRun
{
    /// <summary>In mean log-likelihood: the most that single precision, or a new list, takes from a bound.</summary>
    private const double ShortcutError = 1e-5;

    private readonly List<double> _trace = [],
        _levels = [];
    private Extrapolator? _extrapolator;
    private ShortcutSchedule? _shortcuts;
    private int _lastInexact = -1;

    /// <param name="solver">Makes the cycles.</param>
    /// <param name="start">Where they start.</param>
    /// <param name="accelerate">Whether to extrapolate.</param>
    /// <param name="shortcuts">Null for exact passes. Otherwise likelihoods are close lower bounds.</param>
    public SolverRun(Solver solver, Mixture start, bool accelerate, ShortcutSchedule? shortcuts = null)
    {
        (Solver, _shortcuts) = (solver, shortcuts);
        _extrapolator = accelerate ? new Extrapolator(solver) : null;
        Current = solver.Open(start, shortcuts?.At(0));
        Record(moved: true);
    }

    public Solver Solver { get; private set; }

    /// <summary>The pass that opens the next cycle.</summary>
    public Statistics Current { get; private set; }

    /// <summary>The parameters reached, with weights that sum to one.</summary>
    public Mixture Mixture => Solver is CemmSolver ? Current.Mixture.Normalized() : Current.Mixture;

    /// <summary>The log-likelihood of <see cref="Mixture"/>.</summary>
    public double LogLikelihood => _trace[^1];

    /// <summary>
    /// The log-likelihood at the start and after each cycle. A dropped extrapolation counts as a cycle. Under a shortcut
    /// it is a lower bound, and is brought down if the next shows that rounding had raised it.
    /// </summary>
    public IReadOnlyList<double> Trace => _trace;

    public int Cycles => _trace.Count - 1;

    /// <summary>What the last move gained for each row.</summary>
    public double LastGain => _levels is [.., var before, var last] ? last - before : double.PositiveInfinity;

    public bool HasConverged(double tolerance) => StoppingRule.IsMet(_levels, tolerance, Current.Mixture);

    /// <inheritdoc cref="StoppingRule.HasFaded"/>
    public bool HasFaded(double tolerance) => StoppingRule.HasFaded(_levels, tolerance);

    /// <summary>Goes on until convergence, or until <paramref name="cycleLimit"/> cycles have been made in all.</summary>
    public SolverRun Run(int cycleLimit, double tolerance, Action<SolverRun>? afterCycle = null) =>
        RunUntil(() => Cycles >= cycleLimit || HasConverged(tolerance), afterCycle);

    public SolverRun RunUntil(Func<bool> isDone, Action<SolverRun>? afterCycle)
    {
        while (!isDone())
        {
            Statistics before = Current;
            Current = _extrapolator?.Advance(before, Open) ?? Open(Solver.Cycle(before));
            Record(moved: Current != before);
            afterCycle?.Invoke(this);
        }

        return this;
    }

    /// <summary>Ends a cycle without extrapolating, and goes on with another solver or other shortcuts.</summary>
    public void Switch(Solver solver, ShortcutSchedule? shortcuts)
    {
        Mixture next = _extrapolator?.Fallback ?? Solver.Cycle(Current);
        _shortcuts?.Dispose();
        (Solver, _shortcuts, _extrapolator) = (solver, shortcuts, _extrapolator is null ? null : new(solver));
        Current = Open(solver.Rule.HoldsAnyWeight ? next : next.Normalized());
        Record(moved: true);
    }

    private Statistics Open(Mixture mixture) => Solver.Open(mixture, _shortcuts?.At(Cycles + 1));

    private void Record(bool moved)
    {
        // Dividing the weights by their sum s lowers the likelihood by n log s.
        double rows = Solver.Source.TotalWeight;
        _trace.Add(Current.LogLikelihood - (Solver is CemmSolver ? rows * Math.Log(Current.Mixture.TotalWeight) : 0));
        if (moved)
            _levels.Add((LogLikelihood + Solver.Rule.LogPrior(Current.Mixture)) / rows);

        bool IsRaised(int i) => i >= 0 && i <= _lastInexact && (_trace[i] - _trace[i + 1]) / rows is > 0 and < ShortcutError;
        for (int i = Cycles - 1; IsRaised(i); i--)
            _trace[i] = _trace[i + 1];
        if (Current.Request.Shortcut is not null)
            _lastInexact = Cycles;
    }
}

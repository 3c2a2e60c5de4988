using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>Prices work in multiply-adds, and counts what is spent. Budgets go by these and not by time, so that results repeat.</summary>
internal sealed class WorkMeter
{
    /// <summary>About a tenth of a second: work that is always worth doing.</summary>
    public const long Cheap = 4_000_000_000;

    /// <summary>The objects that a cycle makes for a component take about a microsecond, however small it is.</summary>
    private const long PerComponent = 30_000;

    /// <summary>A trial draws its lists up every few cycles, each time for about half the price of a whole pass.</summary>
    private const double DrawingShare = 0.125;

    private long _spent;

    public long Spent => Interlocked.Read(ref _spent);

    /// <summary>The price of one cycle.</summary>
    public static long CycleWork(long rows, int components, Family family) =>
        components * (rows * (Family.PosteriorWork + family.RowWork) + PerComponent + family.StepWork);

    /// <inheritdoc cref="CycleWork(long, int, Family)"/>
    public static long CycleWork(RowStore rows, int components, Family family) => CycleWork(rows.Cost, components, family);

    public void Spend(RowStore on, int components, Family family, int cycles) =>
        Interlocked.Add(ref _spent, cycles * CycleWork(on, components, family));

    /// <summary>Spends the cycles that a run has made after so many, less what its lists save.</summary>
    public void Spend(RowStore on, SolverRun run, int after)
    {
        double share = Math.Min(1, DrawingShare + (run.Current.Request.Shortcut?.Cost ?? 1));
        long cycle = CycleWork((long)(share * on.Cost), run.Mixture.Count, run.Solver.Rule.Family);
        Interlocked.Add(ref _spent, (run.Cycles - after) * cycle);
    }

    /// <summary>Gives a search that starts again a fresh budget.</summary>
    public void Reset() => _spent = 0;
}

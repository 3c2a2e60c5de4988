using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// Fits one of a table's mixtures: k-means from random rows, and then a few cycles of classification EM. It seeks no optimum,
/// and unlike k-means++ it spends no components on far rows.
/// </summary>
internal sealed class MemberFitter(MemberPlan plan, DetectorSample sample, MemberSettings settings)
{
    /// <summary>Enough to move centres off their rows. Mixtures that are to be averaged gain from staying unlike.</summary>
    private const int KMeansCycles = 2;

    private readonly double[][] _encoded = Encode(plan, sample);

    /// <summary>Refits start where the whole did, so that they miss the same small clusters.</summary>
    private int _start;

    public MemberFit Fit()
    {
        RowStore rows = Select(_ => true);
        MemberFit[] fits = [.. Enumerable.Range(0, plan.Parent is null ? settings.Starts : 1).Select(start => Run(rows, start))];
        _start = fits is [_] ? 0 : fits.Index().MaxBy(each => each.Item.LogLikelihood()).Index;
        return fits[_start];
    }

    public Member Refit(Func<int, bool> isAllowed) => Run(Select(isAllowed), _start).Member;

    private static double[][] Encode(MemberPlan plan, DetectorSample sample)
    {
        var raw = new double[plan.Features.Length];
        return Array.ConvertAll(plan.Rows, row =>
        {
            for (int f = 0; f < raw.Length; f++)
                raw[f] = sample.Rows[row][plan.Features[f]];
            var encoded = new double[plan.Coding.Width];
            plan.Coding.Encode(raw, encoded);
            return encoded;
        });
    }

    /// <summary>If none of its rows is allowed, it learns from all.</summary>
    private RowStore Select(Func<int, bool> isAllowed)
    {
        int[] own = [.. Enumerable.Range(0, plan.Rows.Length).Where(i => isAllowed(plan.Rows[i])).Take(plan.RowCount)];
        return own is []
            ? Select(_ => true)
            : RowStore.Of(
                own.Select(i => (_encoded[i], sample.Weights[plan.Rows[i]], Tile.NoLabel)),
                plan.Coding.Width,
                sample.Scheduler
            );
    }

    private MemberFit Run(RowStore rows, int start)
    {
        var centres = new CentreEstimator(plan.Coding.Layout, rows);
        Mixture mixture = new(Seeds(start).Select(row => new Component(1, centres.About(row))));
        var kMeans = new UpdateRule(FamilyOf(isDiagonal: true), centres)
        {
            Fixed = [.. mixture.Select(_ => ComponentParameters.Weight)],
        };
        if (plan.Parent is null && mixture.Count > 1)
            mixture = Climb(new ClassificationSolver(rows, kMeans), mixture, KMeansCycles).Mixture;

        var rule = new UpdateRule(FamilyOf(plan.IsDiagonal), new ShrinkageEstimator(plan, centres));
        Solver solver = new ClassificationSolver(rows, rule);
        if (settings.Solver is { } asked)
            (mixture, solver) = (Climb(solver, mixture, cycles: 1).Mixture, Solver.Create(asked, rows, rule));
        var run = Climb(solver, mixture, settings.Converges ? int.MaxValue : plan.Cycles);
        Mixture fitted = run.Mixture.WithoutEmptyComponents().Normalized();
        return new(Member.Of(plan.Features, plan.Coding, fitted), rule.Family, run.Cycles, run.HasConverged, () =>
            rows.Pass(fitted, new(ScatterKind.None)).LogLikelihood
        );
    }

    /// <summary>A run ends on the pass that opens another cycle. In so short a run that is too costly to waste.</summary>
    private (Mixture Mixture, int Cycles, bool HasConverged) Climb(Solver solver, Mixture start, int cycles)
    {
        SolverRun run = new SolverRun(solver, start, accelerate: false).Run(
            Math.Min(cycles, settings.MostCycles) - 1,
            settings.Tolerance
        );
        return (solver.Cycle(run.Current), run.Cycles + 1, run.HasConverged(settings.Tolerance));
    }

    private Family FamilyOf(bool isDiagonal) =>
        new(MatrixStructure.Of(isDiagonal ? CovarianceType.Diagonal : CovarianceType.Full), plan.Coding.Layout, HasTails: true);

    /// <summary>Encoded rows to start from: some of its own, or one for each level of the parent that has nothing else.</summary>
    private IEnumerable<double[]> Seeds(int start)
    {
        if (plan.Parent is not { } parent)
            return Enumerable.Range(start * plan.Components, plan.Components).Select(i => _encoded[i % _encoded.Length]);

        var (layout, line) = (plan.Coding.Layout, plan.Coding.LinesOf(parent).Code);
        return Enumerable
            .Range(0, layout.AtLine(line).Levels)
            .Select(level =>
                Enumerable
                    .Range(0, layout.Width)
                    .Select(own =>
                        own == line ? level
                        : own < layout.JointCount ? 0
                        : BlockFeature.Missing
                    )
                    .ToArray()
            );
    }
}

namespace MLNet.Mixtures;

/// <summary>Fits and judges candidates on one sample, and keeps count of the work done and of the best of each kind.</summary>
/// <param name="rows">The sample, weighted to stand for all the rows.</param>
/// <param name="coverage">The share of all the rows that it holds. Scores estimate the criterion on all of them.</param>
/// <param name="labels">How many components the labels name.</param>
/// <param name="scales">The scales of the features.</param>
/// <param name="options">The user's options.</param>
internal sealed class Workbench(BlurredRows rows, double coverage, int labels, FeatureScales scales, MixtureOptions options)
{
    /// <summary>Multiply-adds that take about a tenth of a second: work that is always worth doing.</summary>
    public const long Cheap = 4_000_000_000;

    /// <summary>The most cycles for one candidate, and how many it runs between looks at it.</summary>
    private const int CycleLimit = 60,
        Burst = 4;

    /// <summary>A candidate is given up when it trails by more than this many bursts at its present pace.</summary>
    private const double Patience = 4;

    private readonly Dictionary<(int Count, CovarianceType Type), Candidate> _best = [];
    private long _work;

    /// <summary>The sample, as candidates are fitted to it.</summary>
    public BlurredRows Blurred { get; } = rows;

    public RowStore Rows => Blurred.Store;

    public FeatureScales Scales { get; } = scales;

    public VarianceFloor Floor { get; } = new(scales.Local, options.SearchRegularization);

    /// <summary>Multiply-adds spent so far. Budgets count these and not time, so that results repeat.</summary>
    public long Work => Interlocked.Read(ref _work);

    /// <summary>The figures of the best trial of each size and structure. The trials themselves are too large to keep.</summary>
    public IEnumerable<Candidate> Candidates => _best.Values.OrderBy(best => (best.Score, best.Count, best.Type));

    /// <summary>The gain in log-likelihood that matters little to a comparison: half a unit of the criterion.</summary>
    public double Negligible => 0.25 * Rows.TotalWeight / Observations;

    /// <summary>How many rows of evidence the sample holds. Weights count, unless they are only fractions of a row.</summary>
    private double Observations => Math.Max(Rows.TotalWeight * coverage, Rows.Count);

    /// <summary>In mean log-likelihood.</summary>
    private double Tolerance => Math.Clamp(0.5 / Observations, 5e-5, 1e-3);

    /// <summary>The multiply-adds in one cycle.</summary>
    public static long PassWork(long rows, int components, int features, CovarianceStructure structure) =>
        rows * components * (32 + (structure.IsDiagonal ? 5L * features : (long)features * (features + 4)))
        + components * StepWork(features, structure);

    /// <summary>A fresh bench on the same sample.</summary>
    public Workbench WithRounding(SquareMatrix rounding) =>
        new(new BlurredRows(Rows, Blurred.Blur with { Rounding = rounding }), coverage, labels, Scales, options);

    public UpdateRule Rule(CovarianceStructure structure) => UpdateRule.ForTrials(structure, Floor);

    /// <summary>The log-likelihood that one more component must gain to pay for itself.</summary>
    public double PriceOfComponent(Trial trial)
    {
        double parameters = Criteria.OwnParameters(trial.Structure, Rows.FeatureCount) + 1;
        return parameters * Criteria.PerParameter(options.Criterion, Rows.TotalWeight) / 2
            + Optimism(parameters + Luck(trial.Structure, 1.0 / trial.Count));
    }

    /// <summary>The support that minimum message length takes from each component: half a row for each parameter.</summary>
    public double TollOfComponent(CovarianceStructure structure) =>
        Criteria.OwnParameters(structure, Rows.FeatureCount) / (2 * coverage);

    /// <summary>Gives a search that starts again a fresh budget.</summary>
    public void ResetWork() => _work = 0;

    public void Spend(RowStore on, int components, CovarianceStructure structure, int passes) =>
        Interlocked.Add(ref _work, passes * PassWork(on.Cost, components, on.FeatureCount, structure));

    /// <summary>Makes the first few cycles from a start.</summary>
    public Trial Begin(Mixture start, CovarianceStructure structure)
    {
        Spend(Rows, start.Count, structure, 1);
        return Continue(new Ascent(new EmSolver(Blurred, Rule(structure)), start, accelerate: true), Burst);
    }

    /// <summary>Runs a trial until it converges, or until it has no hope of scoring below <paramref name="rival"/>.</summary>
    public Trial Finish(Trial trial, double rival = double.PositiveInfinity)
    {
        while (trial.Run.Cycles < CycleLimitOf(trial.Run) && !trial.Run.HasConverged(Tolerance))
        {
            double pace = 2 * (trial.LogLikelihood - trial.Run.Trace[Math.Max(trial.Run.Cycles - Burst, 1)]);
            if (trial.Score - Patience * pace > rival)
                break;
            trial = Continue(trial.Run, Burst);
        }

        return trial;
    }

    /// <summary>Finishes the leader, then lets the others try to catch it. The best comes first.</summary>
    public Trial[] Race(IEnumerable<Trial> trials, double rival = double.PositiveInfinity)
    {
        Trial[] field = [.. trials.OrderBy(trial => trial.Score)];
        Trial leader = Finish(field[0], rival);
        Trial[] others = Rows.Scheduler.Map(field[1..], trial => Finish(trial, Math.Min(rival, leader.Score)));
        field = [.. others.Prepend(leader).OrderBy(trial => trial.Score)];
        Array.ForEach(field, Record);
        options.Progress?.Report(new MixtureProgress(field[0].Run, isSearching: true));
        return field;
    }

    public Trial Fit(Mixture start, CovarianceStructure structure, double rival = double.PositiveInfinity) =>
        Race([Begin(start, structure)], rival)[0];

    public bool IsBetter(Trial trial, Trial than) => trial.Score < than.Score - 2 * Negligible;

    public Trial Judge(Ascent run)
    {
        Mixture mixture = run.Mixture.WithoutEmptyComponents(labels);
        double overlap = options.Criterion == SelectionCriterion.Icl ? MembershipsOf(mixture, random: null).Uncertainty : 0;

        return new(run, mixture, Score(run.LogLikelihood - overlap, mixture, run.Solver.Rule));
    }

    /// <inheritdoc cref="Memberships.Of"/>
    public Memberships MembershipsOf(Mixture mixture, Random? random) =>
        Memberships.Of(Rows, Blurred.Discounted(mixture), random);

    /// <summary>The criterion on all the rows, from a bounded likelihood of the sample.</summary>
    public double Score(double logLikelihood, Mixture mixture, UpdateRule rule)
    {
        double optimism = Optimism(
            rule.ParameterCount(mixture) + mixture.Sum(component => Luck(rule.Structure, component.Weight))
        );
        return -2 * (logLikelihood - optimism - HaloToll(mixture))
            + Criteria.Charge(options.Criterion, mixture, rule, Rows.TotalWeight);
    }

    public double HaloToll(Mixture mixture) => options.PrefersDistinctClusters ? Nesting.Toll(mixture, Rows.TotalWeight) : 0;

    public void Record(Trial trial)
    {
        var key = (trial.Count, trial.Structure.Type);
        if (!_best.TryGetValue(key, out var best) || trial.Score < best.Score)
            _best[key] = Candidate.Of(trial, Blurred);
    }

    /// <summary>Factorisations and allocations run far slower than the kernels, so they are counted at a multiple.</summary>
    private static long StepWork(long features, CovarianceStructure structure) =>
        30_000
        + (
            structure.IsDiagonal
                ? 1000 * features
                : features * features * (400 + 12 * features) * (structure.Orientation == structure.Shape ? 1 : 8)
        );

    /// <summary>
    /// How far a fit to the sample overstates the likelihood of all the rows: half a unit of the sample's own
    /// log-likelihood for each parameter.
    /// </summary>
    private double Optimism(double parameters) => (1 / coverage - 1) * parameters / 2;

    /// <summary>
    /// A search finds luck where there is any, so a component counts for more parameters than it has, most of all with
    /// few rows.
    /// </summary>
    private double Luck(CovarianceStructure structure, double weight) =>
        12
        + Rows.FeatureCount
            * (2 + 4 * Criteria.OwnParameters(structure, Rows.FeatureCount) / (weight * Observations + 2 * Rows.FeatureCount));

    /// <summary>
    /// A costly candidate that crawls is usually in a poor optimum, which a split and a merge mend sooner than more
    /// cycles do.
    /// </summary>
    private int CycleLimitOf(Ascent run) =>
        (int)
            Math.Min(
                options.MaximumNumberOfIterations,
                Math.Clamp(
                    Cheap / 2 / PassWork(Rows.Cost, run.Mixture.Count, Rows.FeatureCount, run.Solver.Rule.Structure),
                    2 * Burst,
                    CycleLimit
                )
            );

    private Trial Continue(Ascent run, int cycles)
    {
        int before = run.Cycles;
        run.Run(Math.Min(CycleLimitOf(run), before + cycles), Tolerance);
        Spend(Rows, run.Mixture.Count, run.Solver.Rule.Structure, run.Cycles - before);
        return Judge(run);
    }
}

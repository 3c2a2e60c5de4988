namespace MLNet.Mixtures;

/// <summary>
/// Finds where the final run should start, and its size and structure if they are unset. All candidates are fitted by
/// accelerated EM on samples of bounded size, so the search costs much the same however many rows there are.
/// </summary>
internal sealed class ModelSearch
{
    private const int GuideComponents = 16;

    private readonly ITrainingRows _rows;
    private readonly FeatureScales _scales;
    private readonly MixtureOptions _options;
    private readonly SearchPlan _plan;
    private readonly Random _random;
    private Mixture? _guide;

    private ModelSearch(ITrainingRows rows, FeatureScales scales, MixtureOptions options)
    {
        (_rows, _scales, _options, _random) = (rows, scales, options, new Random(options.Seed ?? 0));
        _plan = new SearchPlan(rows.Summary, scales.Local.Length, options);
    }

    public static SearchResult Run(ITrainingRows rows, FeatureScales scales, MixtureOptions options) =>
        new ModelSearch(rows, scales, options).Run();

    private SearchResult Run()
    {
        int size = _plan.SampleSize(_plan.Size ?? 1);
        Workbench bench = Bench(size);
        var explorer = new Explorer(bench, _plan, _random);
        Trial[] firsts =
        [
            .. _plan.FirstStructures.Select(structure =>
                _plan.Size is { } count
                    ? explorer.Climb(explorer.Seed(count, structure), restructure: false, speculate: true)
                    : explorer.Grow(explorer.Seed(1, structure))
            ),
        ];

        // Guesses are not worth refining where they are dear and a larger sample will have the last word.
        Trial best = Best(firsts.Select(explorer.Restructure));
        bool thorough = _plan.NextSampleSize(size) is null || bench.Work < Workbench.Cheap;
        best = explorer.Climb(best, restructure: true, speculate: thorough);
        if (_plan.ChoosesSize && thorough)
            best = explorer.Restart(best);

        // More rows can support more components or a richer structure. Samples grow for as long as the choice changes.
        for (
            bool changed = _plan.ChoosesSize || _plan.Structures.Length > 1;
            changed && _plan.NextSampleSize(size) is { } next;
            size = next
        )
        {
            bench = Bench(next);
            explorer = new Explorer(bench, _plan, _random);
            Trial before = bench.Fit(best.Mixture, best.Structure);
            best = explorer.Restructure(explorer.Climb(before, restructure: false, speculate: false));
            if (best.Structure != before.Structure)
                best = explorer.Climb(best, restructure: true, speculate: false);
            changed = best.Count != before.Count || best.Structure != before.Structure;
        }

        if (_options.Criterion == SelectionCriterion.MinimumMessageLength && _plan.ChoosesSize)
            best = Annihilation.Improve(best, bench, explorer, _plan);

        var others = bench.Trials.Where(trial =>
            (trial.Count, trial.Structure) != (best.Count, best.Structure)
            && _plan.Structures.Contains(trial.Structure)
            && (_plan.ChoosesSize || trial.Count == best.Count)
        );
        return new SearchResult(best.Mixture, best.Structure, [best, .. others]);
    }

    private Trial Best(IEnumerable<Trial> trials) => trials.MinBy(trial => (_plan.ChoosesSize ? 0 : -trial.Count, trial.Score))!;

    private Workbench Bench(int size)
    {
        // The guide is coarse on purpose: with one shared covariance, a rare cluster stays unlikely even if it gets a component.
        if (size < _rows.Summary.Count && !_plan.HasLabels)
        {
            _guide ??= new QuickFitter(_scales, new VarianceFloor(_scales.Local, _options.SearchRegularization)).Seed(
                _rows.Sample(size / 4, _random.Next()),
                GuideComponents,
                CovarianceType.TiedDiagonal,
                _random
            );
        }

        return new Workbench(
            _rows.Sample(size, _random.Next(), _guide),
            Math.Min(1, (double)size / _rows.Summary.Count),
            _scales,
            _options
        );
    }
}

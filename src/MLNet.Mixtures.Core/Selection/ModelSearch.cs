using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Finds where the final run should start, and its size and family if they are unset. All candidates are fitted by
/// accelerated EM on samples of bounded size, so the search costs much the same however many rows there are.
/// </summary>
internal sealed class ModelSearch
{
    /// <summary>A size that leaves each component fewer rows than this asks for detail as fine as their spacing.</summary>
    private const int FewestRowsForSpacing = 4;

    /// <summary>
    /// With a variance of h² / 12, splitting on a flag that is set in a tenth of the rows gains 0.04 a row, which enough
    /// rows would turn into clusters. With h² / 8, no split on an unrelated flag gains over 0.0004, whatever its share.
    /// </summary>
    private const double RoundingMargin = 1.5;

    private readonly ITrainingRows _rows;
    private readonly SearchPlan _plan;
    private readonly Random _random;
    private readonly SquareMatrix _spacing;
    private Mixture? _guide;

    private ModelSearch(ITrainingRows rows, RowStore distinct, SearchPlan plan)
    {
        (_rows, _plan, _random) = (rows, plan, new Random(plan.Settings.Seed));
        _spacing =
            distinct.Count < FewestRowsForSpacing * plan.Size
                ? SquareMatrix.Zero(plan.Scales.Features.Count, diagonal: true)
                : plan.Models.SpacingOf(distinct);
    }

    /// <param name="rows">All the rows.</param>
    /// <param name="distinct">Their <see cref="FeatureScales.SampleOf"/>.</param>
    /// <param name="plan">What to search for.</param>
    public static SearchResult Run(ITrainingRows rows, RowStore distinct, SearchPlan plan) =>
        new ModelSearch(rows, distinct, plan).Run();

    /// <summary>Whether splitting components of the plan's start pays on the first sample.</summary>
    public static bool SplitsPay(ITrainingRows rows, RowStore distinct, SearchPlan plan)
    {
        var search = new ModelSearch(rows, distinct, plan);
        SearchState state = search.State(SearchPlan.SmallestSample, new PointMasses(plan.Scales).AsValues.Times(RoundingMargin));
        Trial start = state.Racer.Fit(plan.Start!.Start, plan.Start.Family);
        return new LocalSearch(state, plan, search._random).Grow(start, rival: double.PositiveInfinity)!.Count > start.Count;
    }

    private SearchResult Run()
    {
        var pointMasses = new PointMasses(_plan.Scales);
        if (_plan.ChoosesSize)
            return Search(pointMasses.AsValues.Times(RoundingMargin)).ToResult(_plan) with { Rounding = pointMasses.AsValues };

        SearchOutcome found = Search(pointMasses.AsValues);
        if (!(_plan.Size > 1 && _plan.Settings.PrefersDistinctClusters) || _plan.HasLabels)
            return found.ToResult(_plan);

        // A given number of components goes to point masses only if there are not so many clusters without them.
        SearchOutcome? flagged = pointMasses.Hold(found.Best.Mixture) ? Search(pointMasses.AsFlags) : null;
        if (flagged is not null && PointMasses.AreDistinct(flagged, found.Best.Count))
            return pointMasses.Sharpen(KMeansCheck.Apply(flagged, _random), _plan, _random).ToResult(_plan);
        return KMeansCheck.Apply(found, _random).ToResult(_plan);
    }

    private SearchOutcome Search(SquareMatrix rounding)
    {
        int size = _plan.SampleSize(_plan.Size ?? 1);
        SearchState state = State(size, rounding);
        var local = new LocalSearch(state, _plan, _random);
        var restarts = new Restarts(local, state, _random);
        Trial best = SearchFromNothing(local, restarts, state, isLastSample: _plan.NextSampleSize(size) is null);
        best = restarts.Challenge(best, restarts.FromSpanningTree(best));
        CandidateList earlier = CandidateList.Empty;

        // Many components fit a small sample's accidents so well that only a larger one can vouch for them.
        Trial? doubled = _plan.Start is null ? restarts.FromDoubledSizes(best) : null;
        if (_plan.NextSampleSize(size) is null)
            best = restarts.Challenge(best, doubled);

        // More rows can support more components or a richer family. Samples grow for as long as the choice changes.
        for (
            bool changed = _plan.ChoosesSize || _plan.Models.HasChoice;
            changed && _plan.NextSampleSize(size) is { } next;
            size = next
        )
        {
            earlier = new SearchOutcome(state, best, earlier).Candidates(_plan);
            state = State(next, rounding);
            local = new LocalSearch(state, _plan, _random);
            Trial before = state.Racer.Fit(best.Mixture, best.Family);
            earlier = earlier.CarriedTo(before, state);
            (best, doubled) = (new Restarts(local, state, _random).Challenge(before, doubled), null);
            best = local.Restructure(local.Climb(best, restructure: false, speculate: false));
            if (best.Family != before.Family)
                best = local.Climb(best, restructure: true, speculate: false);
            changed = best.Count != before.Count || best.Family != before.Family;
        }

        if (_plan.Settings.Criterion == SelectionCriterion.MinimumMessageLength && _plan.ChoosesSize)
            best = Annihilation.Improve(best, state, local, _plan);
        return new(state, best, earlier);
    }

    private Trial SearchFromNothing(LocalSearch local, Restarts restarts, SearchState state, bool isLastSample)
    {
        Trial? First(Family family, double rival)
        {
            if (_plan.Size is { } count && (_plan.HasLabels || !CandidateModels.IsGrown(family)))
                return local.Climb(local.Seed(count, family), restructure: false, speculate: true);

            return local.Grow(local.Seed(1, family), rival) is { } grown ? local.FillUp(grown, _plan.Size ?? 0) : null;
        }

        List<Trial> firsts = _plan.Start is var (start, own)
            ? [local.Climb(local.FillUp(state.Racer.Fit(start, own), _plan.Size ?? 0), restructure: false, speculate: true)]
            : [.. _plan.Models.FirstFamilies.Select(family => First(family, double.PositiveInfinity)!)];
        foreach (Family family in _plan.Start is null ? _plan.Models.Challengers : [])
        {
            if (First(family, firsts.Min(trial => trial.Score)) is { } challenger)
                firsts.Add(challenger);
        }

        Trial best = firsts.Select(local.Restructure).MinBy(trial => (_plan.ChoosesSize ? 0 : -trial.Count, trial.Score))!;

        // Guesses are not worth refining where they are costly and a larger sample will have the last word.
        bool thorough = isLastSample || state.Meter.Spent < WorkMeter.Cheap;
        bool hasClimbed = !_plan.ChoosesSize && firsts.Contains(best) && !CandidateModels.IsGrown(best.Family);
        if (thorough || !hasClimbed)
            best = local.Climb(best, restructure: true, speculate: thorough);

        // With only the size given, the other families have already served as fresh starts.
        bool restartsPay = _plan.ChoosesSize ? thorough && _plan.Start is null : isLastSample && !_plan.Models.HasChoice;
        return restartsPay ? restarts.Improve(best) : best;
    }

    private SearchState State(int size, SquareMatrix rounding)
    {
        if (size < _rows.Summary.Count && !_plan.HasLabels)
            _guide ??= _plan.Models.Guide(_rows.Sample(size / 4, _random.Next()), _random);

        RowStore sample = _rows.Sample(size, _random.Next(), _guide);
        double coverage = Math.Min(1, (double)size / _rows.Summary.Count);

        // However many a sampled row stands for, it is one observation, and must not pass for many equal ones.
        if (_plan.Settings.WeightKind == WeightKind.Sampling)
            sample = sample.CapWeights(1 / coverage);
        if (coverage == 1)
            sample = sample.Distinct();
        var noise = new RowNoise(rounding, _spacing, RowWeight: Math.Min(1 / coverage, sample.TotalWeight / sample.Count));
        return new SearchState(new SearchSample(new NoisyRows(sample, noise), coverage, _plan.Settings.TakesShortcuts), _plan);
    }
}

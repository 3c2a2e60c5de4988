using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// What a search may vary, and how many rows and how much work it may spend. All of it follows from the settings and
/// the data's shape.
/// </summary>
internal sealed class SearchPlan(RowSummary summary, FeatureScales scales, SearchSettings settings, CandidateModels models)
{
    /// <summary>The fewest rows in a sample: a cluster of a hundredth of them still has some eighty.</summary>
    public const int SmallestSample = 8192;

    /// <summary>The most rows and values in a sample, which keep it to 32 MB outside the memory budget.</summary>
    private const int LargestSample = 1 << 17,
        MostSampledValues = 1 << 22;

    /// <summary>However wide the rows are, fewer than this could not show even a few clusters.</summary>
    private const int FewestRows = 256;

    /// <summary>A component is placed roughly by this many rows, and by so many more for each feature.</summary>
    private const long RowsPerComponent = 64,
        RowsPerFeature = 8;

    /// <summary>Each sample is this many times the last, which halves the error and keeps the total near the last one's cost.</summary>
    private const long SampleGrowth = 4;

    /// <summary>A start is a seeding and a race. Beyond this many, splits and merges find more than further starts do.</summary>
    private const int CyclesPerStart = 40,
        MostStarts = 8;

    /// <summary>A start that trails is dropped after about this many cycles.</summary>
    private const int CyclesPerLostStart = 8;

    /// <summary>A doubled size takes a seeding and a dozen cycles. BIC pays for no overlapping component with fewer rows than this.</summary>
    private const int CyclesPerDoubling = 20,
        FewestRowsToDouble = 16;

    /// <summary>Past a million rows a search has no use for more work.</summary>
    private const int MostRowsBudgetedFor = 1 << 20;

    private readonly long _rows = summary.Count;
    private readonly int _features = models.Layout.Width;

    public SearchSettings Settings { get; } = settings;

    public CandidateModels Models { get; } = models;

    public FeatureScales Scales { get; } = scales;

    /// <summary>Where to go on from, if the search is not to start from nothing.</summary>
    public Proposal? Start { get; init; }

    /// <inheritdoc cref="SearchSettings.Size"/>
    public int? Size => Settings.Size;

    public bool ChoosesSize => Size is null;

    public int MostComponents => Settings.MostComponents;

    public int LabelCount { get; init; } = summary.LabelCount;

    /// <summary>Labels tie components to positions, so components are never split or merged.</summary>
    public bool HasLabels => LabelCount > 0;

    /// <summary>Sizes that double, for as long as a start is cheap and leaves each component some rows to pay with.</summary>
    public IEnumerable<int> DoubledSizes(int components, RowStore sample)
    {
        while (ChoosesSize && components > 1 && components < MostComponents)
        {
            components = Math.Min(2 * components, MostComponents);
            long work = CyclesPerDoubling * WorkMeter.CycleWork(sample, components, Models.Plainest);
            if (sample.Count < (long)FewestRowsToDouble * components || work > WorkMeter.Cheap)
                break;
            yield return components;
        }
    }

    /// <summary>Enough rows to place so many components roughly. Data not much larger than that is used whole.</summary>
    public int SampleSize(int components) =>
        Bounded(Math.Max(SmallestSample, components * (RowsPerComponent + RowsPerFeature * _features)));

    /// <summary>The size of the next, larger sample; null if there should be none.</summary>
    public int? NextSampleSize(int size) => size < _rows && Bounded(SampleGrowth * size) is var next && next > size ? next : null;

    /// <summary>The work that one part of a search may take for granted: what is cheap, or slight beside the final run.</summary>
    public long Allowance(int components, Family family) => Math.Max(WorkMeter.Cheap, FinalWork(components, family) / 4);

    /// <summary>As many as the allowance pays for, or as cost no more than settling the winner does.</summary>
    public int Starts(RowStore sample, int components, Family family) =>
        Settings.Starts
        ?? (int)
            Math.Clamp(
                Allowance(components, family) / (CyclesPerStart * WorkMeter.CycleWork(sample, components, family)),
                Math.Clamp(family.CyclesToSettle / CyclesPerLostStart, 1, MostStarts),
                MostStarts
            );

    /// <summary>The family to take one start from, where this one is too costly for more than two of its own.</summary>
    public Family? StandIn(RowStore sample, int components, Family family) =>
        components > 1 && !HasLabels && Starts(sample, components, family) <= 2 ? CandidateModels.StandInFor(family) : null;

    /// <summary>
    /// The work after which no further neighbour is fitted: about that of the final run. A choice of size has three
    /// kinds of move to a given size's one, and a choice of family climbs again after a change.
    /// </summary>
    public double Budget(int components, Family family) =>
        Math.Max(WorkMeter.Cheap, (double)FinalWork(components, family))
        * (ChoosesSize ? 3 : 1)
        * (Models.HasChoice ? 2 : 1)
        * Math.Max(1, (Settings.Starts ?? 0) / 2.0);

    private long FinalWork(int components, Family family) =>
        family.CyclesToSettle * WorkMeter.CycleWork(Math.Min(_rows, MostRowsBudgetedFor), components, family);

    private int Bounded(long size)
    {
        long most = Math.Clamp(MostSampledValues / _features, FewestRows, LargestSample);
        return (int)(_rows <= Math.Min(most, size * 3 / 2) ? _rows : Math.Min(size, most));
    }
}

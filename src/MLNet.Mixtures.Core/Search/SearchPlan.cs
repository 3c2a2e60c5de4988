namespace MLNet.Mixtures;

/// <summary>
/// What a search may vary, and how many rows and how much work it may spend. All of it follows from the options and the
/// data's shape.
/// </summary>
internal sealed class SearchPlan
{
    /// <summary>Beyond this many features an unset structure is one of the diagonal ones, whose cost is linear.</summary>
    private const int MostFeaturesToTryFull = 256;

    /// <summary>The fewest rows in a sample, and the most rows and values.</summary>
    private const int SmallestSample = 8192,
        LargestSample = 1 << 17,
        MostSampledValues = 1 << 22;

    /// <summary>
    /// A leap is a seeding and a dozen cycles. BIC pays for no overlapping component with fewer rows than this.
    /// </summary>
    private const int CyclesPerLeap = 20,
        FewestRowsToLeap = 16;

    private readonly MixtureOptions _options;
    private readonly long _rows;
    private readonly int _features;

    public SearchPlan(RowSummary summary, RowStore distinct, MixtureOptions options)
    {
        int features = distinct.FeatureCount;
        (_options, _rows, _features, LabelCount) = (options, summary.Count, features, summary.LabelCount);
        Size = options.NumberOfClusters ?? (HasLabels ? LabelCount : null);

        // With one feature only the volume can differ; with no more rows than features no full covariance is known.
        bool tryFull = features <= MostFeaturesToTryFull && distinct.Count > features;
        Structures =
            options.Covariance is { } given ? [CovarianceStructure.Of(given)]
            : features == 1 ? [CovarianceStructure.Of(CovarianceType.Full), CovarianceStructure.Of(CovarianceType.Tied)]
            : [.. CovarianceStructure.All.Where(structure => tryFull || structure.IsDiagonal)];
        // Text needs a sphere, in which rare words count for little. Grown on narrower data, one only tiles the rows.
        bool tryTied = features <= 8 || summary.Count <= SmallestSample;
        FirstStructures =
        [
            .. Structures.Where(structure =>
                Structures.Length <= 2
                || structure.Type is CovarianceType.Full or CovarianceType.Diagonal
                || (structure.Type == CovarianceType.TiedSpherical && (!ChoosesSize || !tryFull))
                || (tryTied && structure.Type == CovarianceType.Tied)
            ),
        ];
    }

    /// <summary>The number of components, if it is not to be chosen.</summary>
    public int? Size { get; }

    public bool ChoosesSize => Size is null;

    public int MostComponents => Size ?? _options.MaximumNumberOfClusters;

    public int LabelCount { get; }

    /// <summary>Labels tie components to positions, so components are never split or merged.</summary>
    public bool HasLabels => LabelCount > 0;

    public CovarianceStructure[] Structures { get; }

    /// <summary>The structures that are fitted from nothing. The others start from these.</summary>
    public CovarianceStructure[] FirstStructures { get; }

    /// <summary>The structure to try many components with: the cheapest that does not depend on units.</summary>
    public CovarianceStructure PlainestStructure =>
        Structures.FirstOrDefault(structure => structure.Type == CovarianceType.TiedDiagonal) ?? Structures[^1];

    /// <summary>Sizes that double, for as long as a start is cheap and leaves each component some rows to pay with.</summary>
    public IEnumerable<int> LeapsFrom(int components, RowStore sample)
    {
        while (ChoosesSize && components > 1 && components < MostComponents)
        {
            components = Math.Min(2 * components, MostComponents);
            long work = CyclesPerLeap * Workbench.PassWork(sample.Cost, components, _features, PlainestStructure);
            if (sample.Count < (long)FewestRowsToLeap * components || work > Workbench.Cheap)
                break;
            yield return components;
        }
    }

    /// <summary>Enough rows to place so many components roughly. Data not much larger than that is used whole.</summary>
    public int SampleSize(int components) => Bounded(Math.Max(SmallestSample, components * (64L + 8 * _features)));

    /// <summary>The size of the next, larger sample; null if there should be none.</summary>
    public int? NextSampleSize(int size) => size < _rows && Bounded(4L * size) is var next && next > size ? next : null;

    public int Starts(long sampleRows, int components, CovarianceStructure structure) =>
        _options.NumberOfStarts
        ?? (int)Math.Clamp(Workbench.Cheap / (40 * Workbench.PassWork(sampleRows, components, _features, structure)), 1, 8);

    /// <summary>
    /// Whether full covariances are so costly that their start should come from a search with one diagonal covariance.
    /// </summary>
    public bool WantsCheapStart(long sampleRows, int components, CovarianceStructure structure) =>
        !structure.IsDiagonal && !HasLabels && _features > 8 && Starts(sampleRows, components, structure) <= 2;

    public int StructuresToFit(long sampleRows, int components) =>
        (int)Math.Clamp(Workbench.Cheap / (100 * Workbench.PassWork(sampleRows, components, _features, Structures[0])), 1, 4);

    /// <summary>
    /// The work after which no further neighbour is fitted: about that of the final run, and more for each thing left
    /// to choose.
    /// </summary>
    public double Budget(int components, CovarianceStructure structure) =>
        Math.Max(Workbench.Cheap, 4.0 * Workbench.PassWork(Math.Min(_rows, 1 << 20), components, _features, structure))
        * (ChoosesSize ? 3 : 1)
        * (Structures.Length > 1 ? 2 : 1)
        * Math.Max(1, (_options.NumberOfStarts ?? 0) / 2.0);

    private int Bounded(long size)
    {
        long most = Math.Clamp(MostSampledValues / _features, 256, LargestSample);
        return (int)(_rows <= Math.Min(most, size * 3 / 2) ? _rows : Math.Min(size, most));
    }
}

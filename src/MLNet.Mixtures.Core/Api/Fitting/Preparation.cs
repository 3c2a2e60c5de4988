using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>
/// The first step of a fit, which settles how the components see the features. It is the only one in which
/// <see cref="GaussianMixture"/> and <see cref="TableMixture"/> take different ways.
/// </summary>
/// <param name="Set">The encoded rows.</param>
/// <param name="Measured">The same with their measures.</param>
/// <param name="Settings">What may be searched for.</param>
/// <param name="Warnings">What was set aside or is doubtful about the features.</param>
/// <param name="Search">The search of all the rows, if this step has already made it.</param>
internal sealed record Preparation(
    TrainingSet Set,
    MeasuredRows Measured,
    SearchSettings Settings,
    IEnumerable<MixtureWarning> Warnings,
    EncodedSearch? Search = null
)
{
    /// <summary>The rows that kinds and skews are chosen on. Data not much larger is used whole, and searched only once.</summary>
    private const int SampleSize = 4096;

    public static Preparation Of(RawTable table, MixtureOptions options) =>
        table.Plain is { } coding ? OfNumbers(table, coding, options) : OfTable(table, (TableOptions)options);

    /// <summary>Numbers are taken as they are, without those that are constant or linear functions of others.</summary>
    private static Preparation OfNumbers(RawTable table, TableCoding coding, MixtureOptions options)
    {
        options.RequirePlain();
        var set = TrainingSet.Of(coding, table.Encode(coding), options.WeightKind);
        FeatureScales scales = RowChecks.Measure(set.Rows, table.Names);
        RedundantFeatures? redundant = options.InitialModel is null
            ? RedundantFeatures.Find(set.Rows, scales, new VarianceFloor(scales.Local, options.SearchRegularization))
            : null;
        (set, scales) = (set.Without(redundant), redundant is null ? scales : scales.Project(redundant.Kept));
        return new(
            set,
            MeasuredRows.Of(set, scales),
            options.ToSettings(table.Rows.Summary),
            [
                .. redundant?.Warnings(table.Names) ?? [],
                .. options.ChoosesModel ? RowWarnings.AboutCategories(scales, f => table.Describe(set.PositionOf(f))) : [],
            ]
        );
    }

    /// <summary>Each feature's kind is inferred, and its skew is chosen with the clusters of a sample in view.</summary>
    private static Preparation OfTable(RawTable table, TableOptions options)
    {
        RawTable weighed = table with { Rows = table.Rows.Weighed(options.WeightKind) };

        // The seed is fixed, so that kinds do not depend on the user's.
        var (sample, isWhole) = weighed.Rows.AllOrSample(SampleSize, seed: 0);
        var kinds = new KindInference(weighed, sample, options.FeatureKinds);
        var coding = new TableCoding(kinds.Features.Select(feature => feature.Coding));
        TableChecks.RequireFeatures(coding, options, kinds);

        // Embeddings and pictures are searched as plain numbers are, which lets them have factors.
        bool isWide =
            options.Structure.WantsFactors
            || (kinds.HasWideVector && options is not ({ HeavyTails: true } or { AnyShape: true }));
        SearchSettings settings = options.ToSettings(table.Rows.Summary);
        if (!isWide)
        {
            settings = settings with
            {
                Structure = settings.Structure with { IsUnitFree = true },
                HeavyTails = options.HeavyTails,
                AnyShape = options.AnyShape,
            };
        }

        EncodedSearch SearchSample(TableCoding each, Grouping? groups)
        {
            var encoded = EncodedRows.Of(sample, each, SlabStore.InMemory());
            encoded.Rows.Summary.DeclareLabels(table.Rows.Summary.LabelCount);
            return new(Measure(TrainingSet.Of(each, encoded, WeightKind.Frequency), isWide), settings, groups);
        }

        EncodedSearch? onSample =
            isWide || kinds.Features.All(feature => feature.Skews is null)
                ? null
                : new SkewSearch(kinds.Features, sample, SearchSample, settings).Run();
        coding = onSample?.Encoded.Coding ?? coding;
        var set = TrainingSet.Of(coding, table.Encode(coding), options.WeightKind);
        EncodedSearch? search = isWhole ? onSample : null;
        return new(
            set,
            search?.Encoded ?? Measure(set, isWide),
            settings,
            [.. kinds.Warnings(), .. TableChecks.AboutUnseen(coding, set.Encoded.Unseen)],
            search
        );
    }

    /// <summary>The coding knows what each feature was rounded to, and has taken its point mass out.</summary>
    private static MeasuredRows Measure(TrainingSet set, bool isWide)
    {
        int[] joint = [.. Enumerable.Range(0, set.Layout.JointCount)];
        FeatureScales scales = joint is [] ? new([]) : FeatureScales.Measure(set.Rows.Project(joint), joint.Length);
        return MeasuredRows.Of(
            set,
            isWide ? scales : new([.. scales.Features.Zip(set.Coding.Joint, (scale, feature) => scale.RoundedTo(feature.Step))])
        );
    }
}

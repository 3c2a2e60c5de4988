using MLNet.Mixtures.Api;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>The search of a table's rows under one coding.</summary>
internal sealed class TableSearch
{
    /// <summary>The components that clusters of any shape may have between them, unless there are very many clusters.</summary>
    public const int MostComponents = 100;

    private readonly TableOptions _options;

    /// <param name="coding">The coding.</param>
    /// <param name="encoded">The rows, with weights that count rows.</param>
    /// <param name="options">A validated copy.</param>
    /// <param name="isWide">Whether the joint features are to be searched alone, as Gaussians that may have factors.</param>
    /// <param name="groups">Clusters to go on from, if there are any.</param>
    public TableSearch(TableCoding coding, EncodedRows encoded, TableOptions options, bool isWide, Grouping? groups = null)
    {
        (Coding, Encoded, _options, IsWide) = (coding, encoded, options, isWide);
        ITrainingRows rows = encoded.Rows;
        int[] joint = [.. Enumerable.Range(0, coding.JointCount)];
        Scales = joint is [] ? new([]) : FeatureScales.Measure(rows.Project(joint), joint.Length);
        if (!isWide)
            Scales = new([.. Scales.Features.Zip(coding.Joint, (scale, feature) => scale.RoundedTo(feature.Step))]);

        var layout = MarginLayout.Of(coding);
        var blank = new TableDensity(joint is [] ? null : Scales.Overall(), Margins.Of(layout, new double[layout.Size], 1));
        var all = (TableMoments)rows.WithoutLabels().Pass(Mixture.Of(blank), new(ScatterKind.Diagonal)).MomentsOf(0);
        var overall = Margins.Of(layout, all.Sums, all.Support);
        MarginLikelihood = overall.LogLikelihood(all.Sums);
        Rules = new(joint is [] ? null : new(Scales.Local, options.SearchRegularization), overall, rows.RowWeight);
        Result =
            isWide && joint is not [] ? Lifted(StartFinder.Search(rows.Project(joint), Scales, options)) : Search(rows, groups);
    }

    public TableCoding Coding { get; }

    public EncodedRows Encoded { get; }

    public bool IsWide { get; }

    /// <summary>Those of the joint features.</summary>
    public FeatureScales Scales { get; }

    public TableRules Rules { get; }

    public SearchResult Result { get; }

    /// <summary>The log-likelihood of the margins if they are the same in every component.</summary>
    public double MarginLikelihood { get; }

    /// <summary>The winner's score on the raw values, by which codings compare.</summary>
    public double Score => Result.Candidates.Entries[0].Score - 2 * Encoded.MeanLogFactor * Encoded.Rows.TotalWeight;

    /// <summary>Another search, without labels and for as many components as the criterion wants.</summary>
    /// <param name="rows">The same rows, or a sample of them.</param>
    /// <param name="clusters">How many they are to be grouped into, at most.</param>
    public SearchResult Unsized(ITrainingRows rows, int clusters)
    {
        var (distinct, plan) = Plan(rows.WithoutLabels(), UnsizedSettings(clusters), labels: 0, start: _ => null);
        return ModelSearch.Run(rows.WithoutLabels(), distinct, plan);
    }

    /// <summary>Whether some of the rows are better off with more components than the result has.</summary>
    public bool NeedsMore(ITrainingRows sample)
    {
        var (distinct, plan) = Plan(sample.WithoutLabels(), UnsizedSettings(Result.Mixture.Count), labels: 0, start: _ =>
            new(Result.Mixture.WithoutEmptyComponents(), Result.Family)
        );
        return ModelSearch.SplitsPay(sample.WithoutLabels(), distinct, plan);
    }

    private SearchResult Search(ITrainingRows rows, Grouping? groups)
    {
        var (distinct, plan) = Plan(rows, StartFinder.SettingsOf(rows.Summary, _options), rows.Summary.LabelCount, repertoire =>
            groups?.StartUnder(Coding, repertoire)
        );
        return ModelSearch.Run(rows, distinct, plan);
    }

    private SearchSettings UnsizedSettings(int clusters) =>
        StartFinder.SettingsOf(Encoded.Rows.Summary, _options) with
        {
            Size = null,
            MostComponents = Math.Max(MostComponents, 2 * clusters),
        };

    /// <summary>Halos are grouped with their cores afterwards, so only a given number of components must be kept from them.</summary>
    private (RowStore Distinct, SearchPlan Plan) Plan(
        ITrainingRows rows,
        SearchSettings settings,
        int labels,
        Func<TableRepertoire, Proposal?> start
    )
    {
        settings = settings with { PrefersDistinctClusters = settings is { PrefersDistinctClusters: true, Size: not null } };
        RowStore distinct = FeatureScales.SampleOf(rows, Coding.Width);
        GaussianRepertoire? gaussians = Rules.Floor is { } floor
            ? new(_options.Structure with { IsUnitFree = true }, Scales, floor, rows.Summary.Count, distinct, settings)
            {
                PriorFor = _ => null,
            }
            : null;
        var repertoire = new TableRepertoire(gaussians, Rules, _options.HeavyTails);
        return (distinct, new(rows.Summary, Scales, settings, repertoire) { Start = start(repertoire), LabelCount = labels });
    }

    private SearchResult Lifted(SearchResult joint)
    {
        TableFamily Lift(Family family) => new((CovarianceStructure)family, Rules.Overall.Layout);
        return joint with
        {
            Mixture = TableRepertoire.Lift(joint.Mixture, hasTails: false, Rules.Overall),
            Family = Lift(joint.Family),
            Candidates = joint.Candidates.Select(entry =>
                entry with
                {
                    Family = Lift(entry.Family),
                    MeanLogLikelihood = entry.MeanLogLikelihood + MarginLikelihood / Encoded.Rows.TotalWeight,
                }
            ),
        };
    }
}

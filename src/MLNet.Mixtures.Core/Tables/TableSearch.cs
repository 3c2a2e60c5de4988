using MLNet.Mixtures.Coding;
using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Fitting;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Parts;
using MLNet.Mixtures.Proposals;
using MLNet.Mixtures.Search;

namespace MLNet.Mixtures.Tables;

/// <summary>The search of a table's rows under one coding.</summary>
internal sealed class TableSearch
{
    /// <param name="coding">The coding.</param>
    /// <param name="encoded">The rows, with weights that count rows.</param>
    /// <param name="options">A validated copy.</param>
    /// <param name="isWide">Whether the joint features are to be searched alone, as Gaussians that may have factors.</param>
    /// <param name="groups">Clusters to go on from, if there are any.</param>
    public TableSearch(TableCoding coding, EncodedRows encoded, TableOptions options, bool isWide, Grouping? groups = null)
    {
        (Coding, Encoded) = (coding, encoded);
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
        Rules = new(
            joint is [] ? null : new(Scales.Local, options.SearchRegularization),
            overall,
            RowWeight: Math.Min(1, rows.TotalWeight / rows.Summary.Count)
        );
        Result =
            isWide && joint is not []
                ? Lifted(StartFinder.Search(rows.Project(joint), Scales, options))
                : Search(rows, options, groups);
    }

    public TableCoding Coding { get; }

    public EncodedRows Encoded { get; }

    /// <summary>Those of the joint features.</summary>
    public FeatureScales Scales { get; }

    public TableRules Rules { get; }

    public SearchResult Result { get; }

    /// <summary>The log-likelihood of the margins if they are the same in every component.</summary>
    public double MarginLikelihood { get; }

    /// <summary>The winner's score on the raw values, by which codings compare.</summary>
    public double Score => Result.Candidates.Entries[0].Score - 2 * Encoded.MeanLogFactor * Encoded.Rows.TotalWeight;

    /// <summary>No halo needs a toll, since tails can be heavy, and no pile needs a check.</summary>
    private SearchResult Search(ITrainingRows rows, TableOptions options, Grouping? groups)
    {
        SearchSettings settings = StartFinder.SettingsOf(rows.Summary, options) with { PrefersDistinctClusters = false };
        RowStore distinct = FeatureScales.SampleOf(rows, Coding.Width);
        GaussianRepertoire? gaussians = Rules.Floor is { } floor
            ? new(options.Structure with { IsUnitFree = true }, Scales, floor, rows.Summary.Count, distinct, settings)
            {
                PriorFor = _ => null,
            }
            : null;
        var repertoire = new TableRepertoire(gaussians, Rules, options.HeavyTails);
        var plan = new SearchPlan(rows.Summary, Scales, settings, repertoire) { Start = groups?.StartUnder(Coding, repertoire) };
        return ModelSearch.Run(rows, distinct, plan);
    }

    private SearchResult Lifted(SearchResult joint)
    {
        TableFamily Lift(Family family) => new((GaussianFamily)family, Rules.Overall.Layout);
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

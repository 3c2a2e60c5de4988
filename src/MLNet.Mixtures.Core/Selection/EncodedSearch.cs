using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>The search of some encoded rows for their components.</summary>
internal sealed class EncodedSearch
{
    /// <summary>The components that clusters of any shape may have between them, unless there are very many clusters.</summary>
    public const int MostComponents = 100;

    /// <param name="encoded">The rows, with weights that count rows.</param>
    /// <param name="settings">What the user asked.</param>
    /// <param name="groups">Clusters to go on from, if there are any.</param>
    public EncodedSearch(MeasuredRows encoded, SearchSettings settings, Grouping? groups = null)
    {
        (Encoded, Settings, Rules) = (encoded, settings, RulesFor(encoded, settings));
        Result =
            encoded.Layout is { HasIndependent: true, JointCount: > 0 } && !settings.Structure.IsUnitFree
                ? SearchJointAlone()
                : Search(encoded, settings, models => groups?.StartUnder(encoded.Coding, models));
    }

    public MeasuredRows Encoded { get; }

    public SearchSettings Settings { get; }

    /// <summary>The M-steps for trials.</summary>
    public UpdateRules Rules { get; }

    public SearchResult Result { get; }

    /// <summary>The winner's score on the raw values, by which codings compare.</summary>
    public double Score => Result.Candidates.Entries[0].Score - 2 * Encoded.LogFactor;

    /// <summary>Another search, without labels and for as many components as the criterion wants.</summary>
    /// <param name="rows">The same rows, or a sample of them.</param>
    /// <param name="clusters">How many they are to be grouped into, at most.</param>
    public SearchResult Unsized(ITrainingRows rows, int clusters)
    {
        var (distinct, plan) = Plan(
            Encoded with
            {
                Rows = rows.WithoutLabels(),
            },
            UnsizedSettings(clusters),
            labels: 0,
            start: _ => null
        );
        return ModelSearch.Run(rows.WithoutLabels(), distinct, plan);
    }

    /// <summary>Whether some of the rows are better off with more components than the result has.</summary>
    public bool NeedsMore(ITrainingRows sample)
    {
        var (distinct, plan) = Plan(
            Encoded with
            {
                Rows = sample.WithoutLabels(),
            },
            UnsizedSettings(Result.Mixture.Count),
            labels: 0,
            start: _ => new(Result.Mixture.WithoutEmptyComponents(), Result.Family)
        );
        return ModelSearch.SplitsPay(sample.WithoutLabels(), distinct, plan);
    }

    private static UpdateRules RulesFor(MeasuredRows encoded, SearchSettings settings) =>
        encoded.Rules(new(encoded.Scales.Local, settings.Regularization), settings.Prior);

    private static SearchResult Search(MeasuredRows encoded, SearchSettings settings, Func<CandidateModels, Proposal?> start)
    {
        var (distinct, plan) = Plan(encoded, settings, encoded.Rows.Summary.LabelCount, start);
        SearchResult found = ModelSearch.Run(encoded.Rows, distinct, plan);
        return found with
        {
            HasDividedComponent =
                settings.Size is null
                && found.Family.Structure is FactorStructure
                && FactorLayers.DivideAny(found.Mixture, distinct),
        };
    }

    private static (RowStore Distinct, SearchPlan Plan) Plan(
        MeasuredRows encoded,
        SearchSettings settings,
        int labels,
        Func<CandidateModels, Proposal?> start
    )
    {
        // A wide component is grouped with the core that it surrounds, unless the components are to be the clusters.
        settings = settings with
        {
            PrefersDistinctClusters =
                settings.PrefersDistinctClusters && (settings.Size is not null || !settings.GroupsComponents),
        };
        var (rows, layout) = (encoded.Rows, encoded.Layout);
        RowStore distinct = FeatureScales.SampleOf(rows, layout.Width);
        StructureChoices? structures =
            layout.JointCount == 0 ? null : new(encoded.Scales, rows.Summary.Count, distinct, settings);

        var models = new CandidateModels(layout, structures, RulesFor(encoded, settings), settings.HeavyTails);
        return (
            distinct,
            new(rows.Summary, structures?.Scales ?? encoded.Scales, settings, models)
            {
                Start = start(models),
                LabelCount = labels,
            }
        );
    }

    private SearchSettings UnsizedSettings(int clusters) =>
        Settings with
        {
            Size = null,
            MostComponents = Math.Max(MostComponents, 2 * clusters),
        };

    /// <summary>
    /// Beside an embedding or a picture, a few other features would only slow the search, so they join in the final run.
    /// </summary>
    private SearchResult SearchJointAlone()
    {
        SearchResult joint = Search(Encoded.JointAlone(), Settings, start: _ => null);
        Family Whole(Family family) => family with { Layout = Encoded.Layout };
        return joint with
        {
            Mixture = CandidateModels.Recast(joint.Mixture, joint.Family, Encoded.Overall),
            Family = Whole(joint.Family),
            Candidates = joint.Candidates.Select(entry =>
                entry with
                {
                    Family = Whole(entry.Family),
                    MeanLogLikelihood = entry.MeanLogLikelihood + Encoded.IndependentLikelihood / Encoded.Rows.TotalWeight,
                }
            ),
        };
    }
}

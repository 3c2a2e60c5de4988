using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Chooses whether a table's clusters are single components. With their number unset, the search's components are grouped.
/// With it given, a second search finds as many components as the density needs, and the two answers are compared.
/// </summary>
internal sealed class ShapeSearch
{
    /// <summary>Answers that differ on fewer of the rows than this are the same, and the simpler is kept.</summary>
    private const double Slight = 0.02;

    /// <summary>Single components ignore the density's saddles if they put this share of the rows across them.</summary>
    private const double Astray = 0.1;

    /// <summary>Labelled rows prefer the answer that gets fewer of them wrong by so many standard errors.</summary>
    private const double ClearLead = 2;

    /// <summary>Enough cycles for the copies of a component to part.</summary>
    private const int LabelledCycles = 20;

    private readonly EncodedSearch _search;
    private readonly SearchSettings _settings;
    private readonly ITrainingRows _rows;
    private readonly bool _isWhole;
    private readonly RowStore _sample;

    private ShapeSearch(EncodedSearch search)
    {
        (_search, _settings, _rows) = (search, search.Settings, search.Encoded.Rows);
        (_sample, _isWhole) = _rows.AllOrSample(SearchPlan.SmallestSample, _settings.Seed);
    }

    private SearchResult Single => _search.Result;

    private bool IsForced => _settings.AnyShape == true;

    /// <summary>The search's result, or another whose components have their <see cref="Component.Cluster"/>.</summary>
    public static SearchResult Run(EncodedSearch search) =>
        !search.Settings.GroupsComponents || search.Encoded.Layout.JointCount == 0
            ? search.Result
            : new ShapeSearch(search).Run();

    private SearchResult Run()
    {
        if (_settings.Size is not { } count)
            return Counted();
        if (count == 1 && !IsForced)
            return Single;

        return (_isWhole || IsForced || SampleHasShapes(count) ? Shaped(_rows, count) : null) ?? Single;
    }

    /// <summary>Most large tables have none, and a sample shows that at little cost.</summary>
    private bool SampleHasShapes(int count) =>
        LocalRows.Of(_sample) is var sample && _search.NeedsMore(sample) && Shaped(sample, count) is not null;

    /// <summary>A limit on the clusters that held the search back is no limit on their components.</summary>
    private SearchResult Counted()
    {
        SearchResult Grouped(SearchResult found)
        {
            ClusterTree tree = TreeOf(found, _rows);
            return found with { Mixture = found.Mixture.InClusters(IsForced ? tree.Regions : tree.Counted) };
        }

        int most = _settings.MostComponents;
        return
            Single.Mixture.Count == most
            && most < EncodedSearch.MostComponents
            && Grouped(_search.Unsized(_rows, most)) is var finer
            && finer.Mixture.ClusterCount <= most
            ? finer
            : Grouped(Single);
    }

    /// <summary>So many clusters of several components; null if single ones are no worse.</summary>
    private SearchResult? Shaped(ITrainingRows rows, int count)
    {
        SearchResult fine = _search.Unsized(rows, count);
        if (fine.Mixture.Count < count)
            return null;

        ClusterTree tree = TreeOf(fine, rows);
        Mixture? shaped = _rows.Summary.LabelCount > 0 ? Named(tree, fine.Family, count) : Cut(tree, count);
        return shaped?.Count > count ? fine with { Mixture = shaped } : null;
    }

    private Mixture? Cut(ClusterTree tree, int count)
    {
        int[] clusters = tree.Cut(count);
        Mixture shaped = tree.Mixture.InClusters(clusters);
        return IsForced || (tree.Supports(clusters) ? Differs(shaped) : CutsAcrossShapes(tree, count)) ? shaped : null;
    }

    /// <summary>Whether the density has fewer shapes than clusters are asked for, and single components do not keep to those.</summary>
    private bool CutsAcrossShapes(ClusterTree tree, int count) =>
        Enumerable.Range(1, count - 1).Reverse().Select(tree.Cut).FirstOrDefault(each => tree.Supports(each)) is { } fewer
        && tree.HasTiles(fewer)
        && Straying(Single.Mixture, tree.Mixture.InClusters(fewer)) > Astray;

    private Mixture? Named(ClusterTree tree, Family family, int count)
    {
        var labelled = RowStore.Of(
            _sample.Rows().Where(row => row.Label != Tile.NoLabel).Select(row => row with { Weight = 1 }),
            _sample.FeatureCount,
            _sample.Scheduler
        );
        var assignment = new LabelAssignment(tree, labelled);
        if (assignment.Spread(count) is not { } clusters)
            return null;

        SolverRun shaped = new SolverRun(
            new EmSolver(_sample, _search.Rules.For(family)),
            assignment.Start(clusters),
            accelerate: true
        ).Run(LabelledCycles, _settings.Tolerance);
        int Mistakes(Mixture mixture) =>
            labelled.Rows().Zip(ClustersOf(labelled, mixture)).Count(pair => pair.First.Label != pair.Second);
        var (ours, theirs) = (Mistakes(shaped.Mixture), Mistakes(Single.Mixture));
        return
            IsForced
            || (tree.Supports(clusters, assignment.Vouches) && Differs(shaped.Mixture) && ours <= theirs)
            || (
                theirs - ours > ClearLead * Math.Sqrt(theirs + ours)
                && Bic(shaped.Mixture, family) < Bic(Single.Mixture, Single.Family)
            )
            ? shaped.Mixture
            : null;
    }

    private bool Differs(Mixture shaped) => Math.Max(Straying(shaped, Single.Mixture), Straying(Single.Mixture, shaped)) > Slight;

    /// <summary>The share of the rows that another mixture parts from most of their cluster.</summary>
    private double Straying(Mixture mixture, Mixture other) =>
        1
        - ClustersOf(_sample, mixture)
            .Zip(ClustersOf(_sample, other), _sample.Weights())
            .GroupBy(row => row.First)
            .Sum(cluster => cluster.GroupBy(row => row.Second, row => row.Third).Max(weights => weights.Sum()))
            / _sample.TotalWeight;

    private double Bic(Mixture mixture, Family family) =>
        Criteria.Bic(
            _sample.Pass(mixture, new(ScatterKind.None)).LogLikelihood,
            _search.Rules.For(family).ParameterCount(mixture),
            _sample.TotalWeight
        );

    private ClusterTree TreeOf(SearchResult found, ITrainingRows rows) =>
        new(found.Mixture, rows.TotalWeight, _sample.WithoutLabels());

    /// <summary>The cluster of each row's likeliest component, whatever its label.</summary>
    private static int[] ClustersOf(RowStore rows, Mixture mixture) =>
        Array.ConvertAll(Memberships.Of(rows.WithoutLabels(), mixture, random: null).Owners, mixture.ClusterOf);
}

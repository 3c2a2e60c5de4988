using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Chooses which features to take logarithms or roots of, with the clusters in view. A feature's own skew misleads, since clusters
/// of unequal size make it too, and the skew within components understates a tail that several of them tile. So both are
/// tried. Each goes on from the best clusters so far, and is kept if the criterion on the raw values improves.
/// </summary>
/// <param name="features">Their plain codings.</param>
/// <param name="sample">The raw rows that they were inferred from.</param>
/// <param name="search">Searches those rows under a coding, from nothing or from some groups.</param>
/// <param name="settings">What the user asked.</param>
internal sealed class SkewSearch(
    Inferred[] features,
    RowStore sample,
    Func<TableCoding, Grouping?, EncodedSearch> search,
    SearchSettings settings
)
{
    /// <summary>Each round costs up to two searches, and the loop ends sooner once the choice stands.</summary>
    private const int Rounds = 3;

    /// <summary>What a skew adds to a score, as one parameter.</summary>
    private readonly double _charge = Criteria.PerParameter(settings.Criterion, sample.TotalWeight);

    public EncodedSearch Run()
    {
        TableCoding blind = Choose(new int[sample.Count]);
        EncodedSearch best = search(
            new(features.Select((feature, f) => feature.MustSkew ? blind.Features[f] : feature.Coding)),
            null
        );
        List<TableCoding> tried = [best.Encoded.Coding];
        for (int round = 0; round < Rounds; round++)
        {
            var (before, groups) = (best, new Grouping(sample, best, new Random(settings.Seed)));
            foreach (TableCoding coding in new[] { Choose(groups.Owners), blind })
            {
                if (tried.Any(other => other.Features.SequenceEqual(coding.Features)))
                    continue;
                tried.Add(coding);
                best = new[] { best, search(coding, groups) }.MinBy(Score)!;
            }

            if (best == before)
                break;
        }

        return best;
    }

    private double Score(EncodedSearch found) => found.Score + _charge * found.Encoded.Coding.SkewCount;

    private TableCoding Choose(int[] groups) =>
        new(
            sample.Scheduler.Map(features, feature =>
                feature.Skews?.Best(groups, feature.MustSkew ? null : _charge / 2) ?? feature.Coding
            )
        );
}

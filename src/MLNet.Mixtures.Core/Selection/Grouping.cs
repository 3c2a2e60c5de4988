using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>A search's clusters as groups of raw rows, in which form they can be carried to another coding.</summary>
internal sealed class Grouping
{
    private readonly RowStore _sample;
    private readonly Family _family;
    private readonly int _count;

    public Grouping(RowStore sample, EncodedSearch found, Random random)
    {
        (_sample, _family, _count) = (sample, found.Result.Family, found.Result.Mixture.Count);
        Owners = Memberships.Of(Encoded(found.Encoded.Coding, labels: null), found.Result.Mixture, random).Owners;
    }

    /// <summary>A component for each row, drawn from its posteriors.</summary>
    public int[] Owners { get; }

    /// <summary>Components of the same structure that fit these groups, without heavy tails, which may have stood in for skew.</summary>
    public Proposal StartUnder(TableCoding coding, CandidateModels models)
    {
        var family = models.FamilyOf(_family.Structure);
        return new(models.FitGroups(Encoded(coding, Owners), _count, family), family);
    }

    /// <summary>The rows in their own order, with other labels if those are given.</summary>
    private RowStore Encoded(TableCoding coding, int[]? labels)
    {
        var encoded = new double[coding.Width];
        (double[], double, int) Encode((double[] Values, double Weight, int Label) row, int position)
        {
            coding.Encode(row.Values, encoded);
            return (encoded, row.Weight, labels?[position] ?? row.Label);
        }

        return RowStore.Of(_sample.Rows().Select(Encode), coding.Width, _sample.Scheduler);
    }
}

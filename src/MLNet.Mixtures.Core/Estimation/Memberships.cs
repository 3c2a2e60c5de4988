using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>Which rows of a sample belong to which components: what splits and merges are planned from.</summary>
internal sealed class Memberships
{
    /// <summary>Two like clusters four deviations apart come just under this entropy for each row of one of them.</summary>
    private const double MostOverlap = 0.15;

    private readonly Member[] _rows;
    private readonly int _components;

    private Memberships(long rows, int components) => (_rows, _components) = (new Member[rows], components);

    /// <summary>−Σ log(largest posterior): what ICL adds to the negative log-likelihood.</summary>
    public double Uncertainty => -_rows.Sum(row => row.Weight * Math.Log(row.FirstShare));

    /// <summary>The component that owns each row.</summary>
    public int[] Owners => Array.ConvertAll(_rows, row => row.Owner);

    /// <param name="rows">The sample.</param>
    /// <param name="mixture">The components.</param>
    /// <param name="random">
    /// Draws each row's owner from its posteriors; without it, the most probable component owns the row.
    /// </param>
    /// <param name="allowSingles">Whether posteriors may be found in single precision.</param>
    public static Memberships Of(RowStore rows, Mixture mixture, Random? random, bool allowSingles = false)
    {
        var memberships = new Memberships(rows.Count, mixture.Count);
        for (int i = 0; i < memberships._rows.Length; i++)
            memberships._rows[i].Draw = random?.NextDouble() ?? double.NaN;
        rows.VisitPosteriors(mixture, memberships.Read, allowSingles);
        return memberships;
    }

    /// <summary>
    /// Each component's rows. Owners are drawn and not taken as the most probable, since cutting overlapping
    /// components at their border would leave rows that look nothing like one.
    /// </summary>
    public List<RowChoice>[] RowsByOwner()
    {
        List<RowChoice>[] owned = [.. Enumerable.Range(0, _components).Select(_ => new List<RowChoice>())];
        for (int i = 0; i < _rows.Length; i++)
            owned[_rows[i].Owner].Add(new(i));
        return owned;
    }

    /// <summary>
    /// For each pair of components, the entropy of the choice between them, summed over the rows where they lead.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public SquareMatrix Overlaps()
    {
        var overlaps = SquareMatrix.Zero(_components, diagonal: false);
        foreach (ref readonly Member row in _rows.AsSpan())
        {
            if (row.SecondShare < 1e-4)
                continue;

            double both = row.FirstShare + row.SecondShare;
            double entropy =
                -row.FirstShare * Math.Log(row.FirstShare / both) - row.SecondShare * Math.Log(row.SecondShare / both);
            overlaps[row.Second, row.First] = overlaps[row.First, row.Second] += row.Weight * entropy;
        }

        return overlaps;
    }

    /// <summary>For each component, whether it has rows, and few of them could as well be another's.</summary>
    public bool[] StandApart()
    {
        var (overlaps, supports) = (Overlaps(), new double[_components]);
        foreach (ref readonly Member row in _rows.AsSpan())
            supports[row.Owner] += row.Weight;
        return [.. supports.Select((support, j) => overlaps.Row(j).ToArray().Sum() < MostOverlap * support)];
    }

    [MethodImpl(Jit.Hot)]
    private void Read(TileEvaluator evaluator)
    {
        Span<Member> rows = _rows.AsSpan((int)evaluator.Tile.FirstRow, evaluator.Tile.Count);
        ReadOnlySpan<double> sums = evaluator.Sums,
            weights = evaluator.Tile.Weights;
        for (int i = 0; i < rows.Length; i++)
            rows[i].Draw *= sums[i];

        for (int j = 0; j < _components; j++)
        {
            ReadOnlySpan<double> terms = evaluator.Terms(j);
            for (int i = 0; i < rows.Length; i++)
            {
                if (terms[i] > 1e-6)
                    rows[i].Consider(j, terms[i]);
            }
        }

        for (int i = 0; i < rows.Length; i++)
        {
            ref Member row = ref rows[i];
            (row.Weight, row.FirstShare, row.SecondShare) = (weights[i], row.FirstShare / sums[i], row.SecondShare / sums[i]);
            if (!(row.Draw < 0))
                row.Owner = row.First;
        }
    }

    private struct Member
    {
        public double Weight,
            Draw,
            FirstShare,
            SecondShare;
        public int First,
            Second,
            Owner;

        [MethodImpl(Jit.Inline)]
        public void Consider(int component, double term)
        {
            if (Draw >= 0)
                (Draw, Owner) = (Draw - term, component);
            if (term > FirstShare)
                (Second, SecondShare, First, FirstShare) = (First, FirstShare, component, term);
            else if (term > SecondShare)
                (Second, SecondShare) = (component, term);
        }
    }
}

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Models;

/// <summary>The distribution of one feature's raw values in each cluster of a table's mixture, whatever the other features are.</summary>
internal sealed class Marginal
{
    /// <summary>A number's bins part each component at every half deviation, unless that would make more than this.</summary>
    private const int MostBins = 96;

    private readonly MarginalTerm[][] _terms;

    /// <param name="table">The coding.</param>
    /// <param name="mixture">The components.</param>
    /// <param name="feature">One that is not set aside.</param>
    public Marginal(TableCoding table, Mixture mixture, int feature)
    {
        (Coding, Weights) = (table.Features[feature], mixture.ClusterWeights());
        var byCluster = mixture.Index().ToLookup(each => mixture.ClusterOf(each.Index), each => each.Item);
        IEnumerable<MarginalTerm> TermsOf(Component component) =>
            MarginalTerm.Of(table, feature, component.Density, component.Weight, line => component.Density.Joint!.Marginal(line));

        _terms = [.. Weights.Select((_, cluster) => byCluster[cluster].SelectMany(TermsOf).ToArray())];
    }

    public FeatureCoding Coding { get; }

    /// <summary>Those of the clusters.</summary>
    public double[] Weights { get; }

    /// <summary>Whether its values have an order that is worth telling: it is a number with more than two.</summary>
    public bool IsOrdered => Coding is NumberCoding or LevelCoding { Raw.Type: CellType.Number, Values.Length: > 2 };

    /// <summary>The values that have a probability of their own: the levels, or the point mass.</summary>
    public object[] Levels =>
        Coding switch
        {
            LevelCoding levels => [.. levels.Values.Select((_, code) => levels.CellOf(code))],
            NumberCoding { PointMass: { } pointMass } => [pointMass],
            _ => [],
        };

    /// <summary>
    /// Clusters × classes: the share of all rows in each. The classes are the <see cref="Levels"/>, and then a pool or the
    /// bins of a number.
    /// </summary>
    public double[][] Shares()
    {
        double[] edges = Edges();
        return Array.ConvertAll(_terms, own =>
        {
            var shares = new double[Coding is LevelCoding levels ? levels.Count : edges.Length + 1 + Levels.Length];
            foreach (var (position, term) in own.Index())
            {
                if (term.Spread is null)
                    shares[Coding is LevelCoding ? position % shares.Length : 0] += term.Weight;
                else
                    Spread(term, edges, shares.AsSpan(^(edges.Length + 1)));
            }

            return shares;
        });
    }

    /// <summary>The parts of one cluster's distribution, weighted as shares of all the rows. A pool has no value, and is left out.</summary>
    public IEnumerable<MarginalTerm> TermsIn(int cluster) => _terms[cluster].Where(term => !double.IsNaN(term.Centre));

    /// <summary>The distribution in some clusters together, of which one must have weight.</summary>
    public UnivariateMixture In(Func<int, bool> includes) =>
        new(Enumerable.Range(0, Weights.Length).Where(includes).SelectMany(TermsIn));

    private static void Spread(MarginalTerm term, double[] edges, Span<double> bins)
    {
        double below = 0;
        for (int bin = 0; bin < bins.Length; bin++)
        {
            double upTo = bin < edges.Length ? Math.Max(below, term.ShareUpTo(edges[bin])) : 1;
            (bins[bin], below) = (bins[bin] + term.Weight * (upTo - below), upTo);
        }
    }

    private double[] Edges()
    {
        double[] all =
        [
            .. from term in _terms.SelectMany(own => own)
            where term is { Spread: not null, Weight: > 0 }
            from step in Enumerable.Range(-6, 13)
            select term.At(step / 2.0) into edge
            orderby edge
            select edge,
        ];
        int count = Math.Min(all.Length, MostBins);
        return [.. Enumerable.Range(0, count).Select(edge => all[(int)((edge + 0.5) * all.Length / count)])];
    }
}

namespace MLNet.Mixtures.Models;

/// <summary>The distribution of one feature's raw values under some components.</summary>
internal sealed class UnivariateMixture
{
    /// <summary>Terms so much lighter than the heaviest move no quantile that is reported.</summary>
    private const double Negligible = 1e-4;

    private readonly MarginalTerm[] _terms;
    private readonly double _total;

    public UnivariateMixture(IEnumerable<MarginalTerm> terms)
    {
        MarginalTerm[] all = [.. terms];
        double least = Negligible * all.Max(term => term.Weight);
        _terms = Array.FindAll(all, term => term.Weight >= least);
        _total = _terms.Sum(term => term.Weight);
    }

    /// <summary>The single value with the most weight.</summary>
    public double Mode => _terms.GroupBy(term => term.Centre).MaxBy(same => same.Sum(term => term.Weight))!.Key;

    public double ShareUpTo(double raw)
    {
        double sum = 0;
        foreach (MarginalTerm term in _terms)
            sum += term.Weight * term.ShareUpTo(raw);
        return sum / _total;
    }

    /// <summary>The least value with this share of the weight at or below it. It lies among the terms' own such values.</summary>
    public double Quantile(double share)
    {
        double[] own = [.. _terms.Select(term => term.Quantile(share)).Distinct().Order()];
        var (below, above) = (-1, own.Length - 1);
        while (above - below > 1)
            (below, above) = (below + above) / 2 is var next && ShareUpTo(own[next]) >= share ? (below, next) : (next, above);

        var (low, high) = (own[Math.Max(0, below)], own[above]);
        for (int halving = 0; halving < 30 && low < high; halving++)
            (low, high) = (low + high) / 2 is var middle && ShareUpTo(middle) >= share ? (low, middle) : (middle, high);
        return high;
    }

    /// <summary>The range that leaves out as much on either side.</summary>
    public (double Low, double High) Range(double share) => (Quantile((1 - share) / 2), Quantile((1 + share) / 2));
}

namespace MLNet.Mixtures.Models;

/// <summary>The distribution of one feature's raw values under some components.</summary>
internal sealed class Forecast
{
    /// <summary>Lumps so much lighter than the heaviest move no quantile that is reported.</summary>
    private const double Negligible = 1e-4;

    private readonly Lump[] _lumps;
    private readonly double _total;

    public Forecast(IEnumerable<Lump> lumps)
    {
        Lump[] all = [.. lumps];
        double least = Negligible * all.Max(lump => lump.Weight);
        _lumps = Array.FindAll(all, lump => lump.Weight >= least);
        _total = _lumps.Sum(lump => lump.Weight);
    }

    /// <summary>The single value with the most weight.</summary>
    public double Mode => _lumps.GroupBy(lump => lump.Centre).MaxBy(same => same.Sum(lump => lump.Weight))!.Key;

    public double ShareUpTo(double raw)
    {
        double sum = 0;
        foreach (Lump lump in _lumps)
            sum += lump.Weight * lump.ShareUpTo(raw);
        return sum / _total;
    }

    /// <summary>The least value with this share of the weight at or below it. It lies among the lumps' own such values.</summary>
    public double Quantile(double share)
    {
        double[] own = [.. _lumps.Select(lump => lump.Quantile(share)).Distinct().Order()];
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

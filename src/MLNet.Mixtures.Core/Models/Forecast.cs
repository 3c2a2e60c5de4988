using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Models;

/// <summary>
/// Part of a feature's distribution: a weight on one raw value, or on a normal that a warp takes back to raw values.
/// </summary>
/// <param name="Weight">In any unit.</param>
/// <param name="Centre">The raw value, or the normal's mean.</param>
/// <param name="Deviation">The normal's; 0 for one value.</param>
/// <param name="Warp">Null if the normal is in raw values.</param>
/// <param name="Freedom">Those of a t that takes the normal's place, with the deviation as its scale.</param>
internal readonly record struct Lump(
    double Weight,
    double Centre,
    double Deviation = 0,
    Warp? Warp = null,
    double? Freedom = null
)
{
    private int Direction => Math.Sign(Warp?.Width ?? 1);

    /// <summary>The raw value that lies so many deviations above the median.</summary>
    public double At(double deviations) =>
        Warp?.Invert(Centre + Direction * deviations * Deviation) ?? Centre + deviations * Deviation;

    /// <summary>The raw value that has this share of its weight at or below it.</summary>
    public double Quantile(double share) =>
        At(Freedom is { } freedom ? StudentT.InvCDF(0, 1, freedom, share) : Normal.InvCDF(0, 1, share));

    /// <summary>The share of its weight that is at or below a raw value.</summary>
    public double ShareUpTo(double raw)
    {
        if (Deviation == 0)
            return raw >= Centre ? 1 : 0;

        double deviations = Direction * ((Warp?.Apply(raw).Value ?? raw) - Centre) / Deviation;
        return Freedom is { } freedom ? StudentT.CDF(0, 1, freedom, deviations) : Normal.CDF(0, 1, deviations);
    }
}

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

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Models;

/// <summary>One term of a feature's distribution: a weight on one raw value, or on a distribution of encoded values.</summary>
/// <param name="Weight">In any unit.</param>
/// <param name="Centre">The raw value, or the median of the encoded values.</param>
/// <param name="Spread">Their distribution; null for one raw value.</param>
/// <param name="Warp">What encoded them; null if nothing did.</param>
internal readonly record struct Lump(double Weight, double Centre, Univariate? Spread = null, Warp? Warp = null)
{
    private bool IsReflected => Warp?.Width < 0;

    public static Lump Of(double weight, Univariate spread, Warp? warp = null) => new(weight, spread.At(0), spread, warp);

    /// <summary>
    /// A feature's terms in one component: one for each level, of which a pool's centre is NaN; or one for a number's spread,
    /// and then one for its pile.
    /// </summary>
    /// <param name="table">The coding.</param>
    /// <param name="feature">One that is not set aside.</param>
    /// <param name="density">The component's.</param>
    /// <param name="weight">What the terms share.</param>
    /// <param name="joint">The distribution of a joint feature, by its line. That depends on what is known of the others.</param>
    public static IEnumerable<Lump> Of(
        TableCoding table,
        int feature,
        Density density,
        double weight,
        Func<int, Univariate> joint
    )
    {
        Lines lines = table.LinesOf(feature);
        double ShareOf(int code) => weight * (lines.Code < 0 ? 1 : density.Independent.AtLine(lines.Code)[code]);
        if (table.Features[feature] is LevelCoding levels)
        {
            return Enumerable
                .Range(0, levels.Count)
                .Select(code => new Lump(ShareOf(code), code < levels.Values.Length ? levels.Values[code] : double.NaN));
        }

        var number = (NumberCoding)table.Features[feature];
        Lump spread = Of(
            ShareOf(NumberCoding.OffPile),
            number.IsJoint ? joint(lines.Value) : density.Independent.DistributionAt(lines.Value),
            number.Warp
        );
        return number.Pile is { } pile ? [spread, new(ShareOf(NumberCoding.OnPile), pile)] : [spread];
    }

    /// <summary>The raw value that lies so many deviations above the median.</summary>
    public double At(double deviations) => Spread is null ? Centre : Raw(Spread.At(IsReflected ? -deviations : deviations));

    /// <summary>The raw value that has this share of its weight at or below it.</summary>
    public double Quantile(double share) => Spread is null ? Centre : Raw(Spread.Quantile(IsReflected ? 1 - share : share));

    /// <summary>The share of its weight that is at or below a raw value.</summary>
    public double ShareUpTo(double raw)
    {
        if (Spread is null)
            return raw >= Centre ? 1 : 0;

        double share = Spread.Cdf(Warp?.Apply(raw).Value ?? raw);
        return IsReflected ? 1 - share : share;
    }

    private double Raw(double value) => Warp?.Invert(value) ?? value;
}

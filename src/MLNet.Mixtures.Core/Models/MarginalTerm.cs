using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Models;

/// <summary>One term of a feature's distribution: a weight on one raw value, or on a distribution of encoded values.</summary>
/// <param name="Weight">In any unit.</param>
/// <param name="Centre">The raw value, or the median of the encoded values.</param>
/// <param name="Spread">Their distribution; null for one raw value.</param>
/// <param name="Transform">What encoded them; null if nothing did.</param>
internal readonly record struct MarginalTerm(
    double Weight,
    double Centre,
    Univariate? Spread = null,
    PowerTransform? Transform = null
)
{
    private bool IsReflected => Transform?.Width < 0;

    public static MarginalTerm Of(double weight, Univariate spread, PowerTransform? transform = null) =>
        new(weight, spread.At(0), spread, transform);

    /// <summary>
    /// A feature's terms in one component: one for each level, of which a pool's centre is NaN; or one for a number's spread,
    /// and then one for its point mass.
    /// </summary>
    /// <param name="table">The coding.</param>
    /// <param name="feature">One that is not set aside.</param>
    /// <param name="density">The component's.</param>
    /// <param name="weight">What the terms share.</param>
    /// <param name="joint">The distribution of a joint feature, by its line. That depends on what is known of the others.</param>
    public static IEnumerable<MarginalTerm> Of(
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
                .Select(code => new MarginalTerm(ShareOf(code), code < levels.Values.Length ? levels.Values[code] : double.NaN));
        }

        var number = (NumberCoding)table.Features[feature];
        MarginalTerm spread = Of(
            ShareOf(NumberCoding.OffPointMass),
            number.IsJoint ? joint(lines.Value) : density.Independent.DistributionAt(lines.Value),
            number.Transform
        );
        return number.PointMass is { } pointMass ? [spread, new(ShareOf(NumberCoding.AtPointMass), pointMass)] : [spread];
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

        double share = Spread.Cdf(Transform?.Apply(raw).Value ?? raw);
        return IsReflected ? 1 - share : share;
    }

    private double Raw(double value) => Transform?.Invert(value) ?? value;
}

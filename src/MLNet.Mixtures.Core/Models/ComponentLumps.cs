using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Models;

/// <summary>Turns what one component holds of a feature into lumps on its raw values.</summary>
internal static class ComponentLumps
{
    /// <summary>One for each level, of which a pool's centre is NaN; or one for a number's spread, and then one for its pile.</summary>
    /// <param name="table">The coding.</param>
    /// <param name="feature">One that is not set aside.</param>
    /// <param name="margins">The component's.</param>
    /// <param name="weight">What the lumps share.</param>
    /// <param name="joint">The spread of a joint feature, by its line. That depends on what is known of the others.</param>
    public static IEnumerable<Lump> Of(
        TableCoding table,
        int feature,
        Margins margins,
        double weight,
        Func<int, (double Mean, double Deviation, double? Freedom)> joint
    )
    {
        Lines lines = table.LinesOf(feature);
        double ShareOf(int code) => weight * (lines.Code < 0 ? 1 : margins.AtLine(lines.Code)[code]);
        if (table.Features[feature] is LevelCoding levels)
        {
            return Enumerable
                .Range(0, levels.Count)
                .Select(code => new Lump(ShareOf(code), code < levels.Values.Length ? levels.Values[code] : double.NaN));
        }

        var number = (NumberCoding)table.Features[feature];
        var (mean, deviation, freedom) = number.IsSparse
            ? (margins.AtLine(lines.Value)[1], Math.Sqrt(margins.AtLine(lines.Value)[2]), null)
            : joint(lines.Value);
        var spread = new Lump(ShareOf(NumberCoding.OffPile), mean, deviation, number.Warp, freedom);
        return number.Pile is { } pile ? [spread, new(ShareOf(NumberCoding.OnPile), pile)] : [spread];
    }
}

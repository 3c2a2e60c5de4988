using System.Globalization;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>
/// How one feature lies along an axis: a number as it is, a skewed one stretched as the model sees it, and levels side by
/// side. Ticks are always in the feature's own values.
/// </summary>
internal sealed class FeatureAxis(FeatureCoding coding)
{
    /// <summary>Beyond so many levels, their names would run into each other.</summary>
    private const int MostTicks = 12;

    private readonly PowerTransform? _stretch = coding is NumberCoding { Transform: { IsSkewed: true } transform }
        ? transform
        : null;

    public string Label => Look.Short(coding.Raw.Name, 36) + (_stretch is null ? "" : " (stretched scale)");

    public bool HasLevels => coding is LevelCoding;

    /// <summary>Where a raw value lies; NaN if it is missing, or a level that the model has not seen.</summary>
    public double Place(double raw) =>
        coding is LevelCoding levels ? (!double.IsNaN(raw) && levels.CodeOf(raw) is >= 0 and int code ? code : double.NaN)
        : _stretch is null ? raw
        : PlaceEncoded(_stretch.Apply(raw).Value);

    /// <summary>Where a number lies, from its value as the components see it.</summary>
    public double PlaceEncoded(double value) =>
        _stretch is null ? ((NumberCoding)coding).Transform.Invert(value) : Math.Sign(_stretch.Width) * value;

    /// <summary>The number that lies at a place.</summary>
    public double RawAt(double place) => _stretch?.Invert(Math.Sign(_stretch.Width) * place) ?? place;

    /// <summary>For an axis whose limits are set.</summary>
    public void SetTicks(IAxis axis)
    {
        if (coding is LevelCoding levels)
        {
            int longest = axis is IYAxis ? 14 : Math.Clamp(44 / levels.Count, 4, 20);
            string Name(int code) =>
                code == levels.Values.Length ? "(other)" : Look.Short(Text.Bare(levels.CellOf(code)), longest);
            axis.SetTicks(
                Enumerable
                    .Range(0, levels.Count)
                    .Where(code => code % (1 + (levels.Count - 1) / MostTicks) == 0)
                    .Select(code => ((double)code, Name(code)))
            );
        }
        else if (_stretch is not null)
        {
            double step = (axis.Max - axis.Min) / 6;
            double Round(double place) =>
                Text.Rounded(RawAt(place), 8 * Math.Abs(RawAt(place + step / 2) - RawAt(place - step / 2)));
            axis.SetTicks(
                Enumerable
                    .Range(0, 6)
                    .Select(tick => Round(axis.Min + (tick + 0.5) * step))
                    .Select(raw => (Place(raw), raw.ToString("G10", CultureInfo.InvariantCulture)))
            );
        }
    }
}

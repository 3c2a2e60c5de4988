using MLNet.Mixtures.Models;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>Names clusters where they are drawn, and keeps the names off each other as far as it can.</summary>
/// <param name="plot">One whose limits are set.</param>
/// <param name="model">Has the clusters.</param>
internal sealed class Labeller(Plot plot, FittedMixture model)
{
    /// <summary>More names than this would cover the picture, so bare numbers take their place, up to a limit of their own.</summary>
    private const int MostNames = 12,
        MostLabels = 60;

    /// <summary>What a character and a line take of the data's area, in a picture of about 500 by 400 pixels.</summary>
    private const double CharacterWidth = 0.017,
        LineHeight = 0.06;

    private readonly AxisLimits _limits = plot.Axes.GetLimits();
    private readonly List<CoordinateRect> _taken = [];

    /// <summary>The height of a name, in the data's units.</summary>
    public double Height => LineHeight * _limits.VerticalSpan;

    /// <param name="cluster">Its position.</param>
    /// <param name="places">Where the middle of the name could go, the best first.</param>
    public void Add(int cluster, IEnumerable<Coordinates> places)
    {
        string name = model.NumberOfClusters > MostNames ? $"{cluster + 1}" : Look.Short(model.Captions.Cluster(cluster));
        double width = Math.Min(1, CharacterWidth * (name.Length + 1)) * _limits.HorizontalSpan;
        CoordinateRect Box(Coordinates at)
        {
            double left = Math.Max(_limits.Left, Math.Min(at.X - width / 2, _limits.Right - width)),
                bottom = Math.Max(_limits.Bottom, Math.Min(at.Y - Height / 2, _limits.Top - Height));
            return new(left, left + width, bottom, bottom + Height);
        }

        if (_taken.Count == MostLabels || places.Select(Box).ToArray() is not [_, ..] boxes)
            return;

        _taken.Add(boxes.MinBy(box => _taken.Sum(other => Overlap(box, other))));
        var label = plot.AddText(name, _taken[^1].Center, Look.ColorOf(cluster).Darken(0.2));
        (label.LabelBold, label.LabelBackgroundColor, label.LabelPadding) = (true, Colors.White.WithAlpha(0.85), 1);
    }

    private static double Overlap(CoordinateRect one, CoordinateRect other) =>
        Math.Max(0, Math.Min(one.Right, other.Right) - Math.Max(one.Left, other.Left))
        * Math.Max(0, Math.Min(one.Top, other.Top) - Math.Max(one.Bottom, other.Bottom));
}

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Anomalies;

/// <summary>All that a detector scores a row by.</summary>
/// <param name="Coding">The features, with every level.</param>
/// <param name="Views">At least one.</param>
/// <param name="EmptyCells">Levels, and combinations of values, that do not occur; null if no view needs them.</param>
internal sealed record Ensemble(TableCoding Coding, View[] Views, EmptyCells? EmptyCells = null)
{
    public IEnumerable<Member> Members => Views.SelectMany(view => view.Members);

    /// <summary>The mean over some Gaussian mixtures, each of which has every feature.</summary>
    public static Ensemble OfGaussians(IReadOnlyList<FittedMixture> models) =>
        new(models[0].Coding, [PresetViews.Gaussians with { Members = [.. models.Select(Member.OfAllFeatures)] }]);

    /// <summary>The greatest evidence in the views' raw scores, so that no view can hide what another finds.</summary>
    public double Combine(double[] viewScores)
    {
        double greatest = double.NegativeInfinity;
        for (int v = 0; v < Views.Length; v++)
            greatest = Math.Max(greatest, Views[v].Evidence(viewScores[v]));
        return Math.Min(greatest, double.MaxValue);
    }
}

using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>A clustering, with rows to draw.</summary>
/// <param name="Model">The model.</param>
/// <param name="Report">Its report.</param>
/// <param name="Rows">Raw rows, or a sample that stands for them.</param>
/// <param name="RowCount">How many there were.</param>
internal sealed record ClusterContent(
    FittedMixture Model,
    MixtureReport Report,
    (double[] Values, double Weight, int Label)[] Rows,
    long RowCount
) : PageContent
{
    /// <summary>More points than this only hide each other in a small picture.</summary>
    private const int MostRows = 6000;

    public static ClusterContent Of(FitResult fit, ITrainingRows rows)
    {
        if (rows.Summary.Count == 0)
            throw new ArgumentException("No row is usable: there are none, or each has an infinite feature or no weight.");

        Argument.RequireRow(rows.Summary.FeatureCount, fit.Model.Features.Count);
        return new(fit.Model, fit.Report, [.. rows.Sample(MostRows, seed: 0).Rows()], rows.Summary.Count);
    }
}

using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>A clustering, with rows to draw.</summary>
/// <param name="Model">The model as a table's.</param>
/// <param name="Report">Its report.</param>
/// <param name="Rows">Raw rows, or a sample that stands for them.</param>
/// <param name="RowCount">How many there were.</param>
internal sealed record ClusterExhibit(
    MixtureModel Model,
    MixtureReport Report,
    (double[] Values, double Weight, int Label)[] Rows,
    long RowCount
) : Exhibit
{
    /// <summary>More points than this only hide each other in a small picture.</summary>
    private const int MostRows = 6000;

    /// <param name="model">The model as a table's.</param>
    /// <param name="report">Its report.</param>
    /// <param name="read">Reads the rows under some limits into a store.</param>
    public static ClusterExhibit Of(MixtureModel model, MixtureReport report, Func<MixtureOptions, SlabStore, LocalRows> read)
    {
        var limits = new MixtureOptions();
        using var resources = new FitResources(limits);
        LocalRows rows = read(limits, resources.Slabs);
        if (rows.Summary.Count == 0)
            throw new ArgumentException("No row is usable: there are none, or each has an infinite feature or no weight.");

        GaussianMixtureModel.CheckRow(rows.Summary.FeatureCount, model.Features.Count);
        return new(model, report, [.. rows.Sample(MostRows, seed: 0).Rows()], rows.Summary.Count);
    }
}

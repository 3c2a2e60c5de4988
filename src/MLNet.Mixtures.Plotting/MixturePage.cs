using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Pages;

namespace MLNet.Mixtures;

/// <summary>
/// A report on one HTML page, which needs no other file and runs no script. A clustering's has its profiles, pictures, choice
/// of model and warnings. A detector's has its scores, and the oddest rows with their reasons.
/// </summary>
/// <example>
/// <code>
/// MixturePage.Save(path, model, data, bootstrap, title: "Palmer penguins");
/// </code>
/// </example>
public static class MixturePage
{
    /// <summary>Writes the page to a file. If it cannot be made, any file that is there stays as it was.</summary>
    /// <param name="path">The file.</param>
    /// <param name="model">A fit, a detector, or one of this library's transformers.</param>
    /// <param name="data">
    /// Rows to draw or to score, in the form that the model takes: an <c>IDataView</c> after the same transforms, a
    /// <see cref="TableData"/>, or arrays.
    /// </param>
    /// <param name="bootstrap">That of a clustering, to show how sure it is.</param>
    /// <param name="title">The page's heading.</param>
    /// <exception cref="ArgumentException">The rows do not suit the model, or the bootstrap is of another.</exception>
    public static void Save<TData>(
        string path,
        IReportable<TData> model,
        TData data,
        MixtureBootstrap? bootstrap = null,
        string? title = null
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        File.WriteAllText(path, ToHtml(model, data, bootstrap, title));
    }

    /// <summary>The text of the page that <see cref="Save"/> writes.</summary>
    public static string ToHtml<TData>(
        IReportable<TData> model,
        TData data,
        MixtureBootstrap? bootstrap = null,
        string? title = null
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        Html page = model.Show(data) switch
        {
            ClusterContent clusters when bootstrap?.Model.Weights.SequenceEqual(clusters.Model.Weights) != false => Html.Document(
                title ?? "Clusters",
                new ClusterPage(clusters, bootstrap).Body()
            ),
            DetectorContent detector when bootstrap is null => Html.Document(title ?? "Anomalies", DetectorPage.Body(detector)),
            _ => throw new ArgumentException(
                "The bootstrap is of another model. Give this model's own, or none.",
                nameof(bootstrap)
            ),
        };
        return page.ToString();
    }
}

using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Models;
using static MLNet.Mixtures.Archive.ArchiveReader;

namespace MLNet.Mixtures.Archive;

/// <summary>
/// The saved form of fits and detectors, each writer beside its reader. Released files must open for ever: a change
/// here needs a new format version, and a reader that still knows this one.
/// </summary>
internal static class ModelArchive
{
    /// <summary>The format that is written. Each version only adds to a part, so older ones read as shorter.</summary>
    public const int Version = 4;

    public static void WriteFit(this ArchiveWriter writer, MixtureFit fit)
    {
        writer.WriteModel(fit.Model);
        writer.WriteReport(fit.Report);
        writer.WriteMemory(fit.Memory);
    }

    public static MixtureFit ReadFit(this ArchiveReader reader)
    {
        GaussianMixtureModel model = reader.ReadModel();
        return new(
            model,
            reader.ReadReport(model.Components.Count),
            reader.ReadMemory(model.FeatureCount, model.Components.Count)
        );
    }

    public static void WriteDetector(this ArchiveWriter writer, GaussianMixtureDetector detector)
    {
        writer.WriteList(detector.Models, writer.WriteModel);
        writer.WriteArray<double>(detector.Tails.Surprises);
        writer.WriteArray<double>(detector.Tails.Tails);
        writer.Write(detector.Threshold);
        writer.WriteList(detector.FitWarnings, writer.WriteText);
        writer.Write(detector.Tails.Ceiling);
    }

    public static GaussianMixtureDetector ReadDetector(this ArchiveReader reader)
    {
        var (models, surprises, tails, threshold) = (
            reader.ReadList(reader.ReadModel),
            reader.ReadArray<double>(),
            reader.ReadArray<double>(),
            reader.Read<double>()
        );
        Require(
            models.Count > 0 && models.All(model => model.FeatureCount == models[0].FeatureCount),
            "its mixtures disagree on the number of features"
        );
        Require(
            tails is [1, ..]
                && tails[^1] > 0
                && surprises.Length == tails.Length
                && surprises.Append(threshold).All(double.IsFinite)
                && Enumerable.Range(1, tails.Length - 1).All(i => surprises[i] > surprises[i - 1] && tails[i] < tails[i - 1]),
            "its calibration is out of order"
        );
        var (warnings, ceiling) = (
            reader.ReadList(reader.ReadText),
            reader.Version >= 2 ? reader.Read<double>() : double.PositiveInfinity
        );
        Require(ceiling >= surprises[0], "its calibration is out of order");
        return new(models, new TailTable(surprises, tails) { Ceiling = ceiling }, threshold, warnings);
    }

    public static void WriteModel(this ArchiveWriter writer, GaussianMixtureModel model) =>
        writer.WriteList(model.Mixture, component =>
        {
            writer.Write(component.Weight);
            double[][] parts = component.Density.Parts();
            writer.WriteArray<double>(parts[0]);
            writer.WriteArray<double>(parts[1]);
            writer.WriteArray<double>(parts.ElementAtOrDefault(2));
        });

    public static GaussianMixtureModel ReadModel(this ArchiveReader reader)
    {
        try
        {
            return new(
                reader.ReadList(() =>
                {
                    var (weight, mean, covariance) = (
                        reader.Read<double>(),
                        reader.ReadArray<double>(),
                        reader.ReadArray<double>()
                    );
                    if (reader.Version >= 3 && reader.ReadArray<double>() is [_, ..] loadings)
                        return new GaussianComponent(ComponentChecks.OfFactors(weight, mean, loadings, covariance));

                    Require(
                        covariance.Length == mean.Length || covariance.Length == (long)mean.Length * mean.Length,
                        "a covariance does not match its mean in size"
                    );
                    return new GaussianComponent(
                        ComponentChecks.OfMatrix(weight, mean, GaussianParts.MatrixOf(mean.Length, covariance))
                    );
                })
            );
        }
        catch (ArgumentException exception)
        {
            throw Damaged(exception.Message, exception);
        }
    }
}

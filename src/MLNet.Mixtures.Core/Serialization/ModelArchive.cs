using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using static MLNet.Mixtures.Serialization.ArchiveReader;

namespace MLNet.Mixtures.Serialization;

/// <summary>
/// The saved form of fits, each writer beside its reader. Released files must open for ever: a change
/// here needs a new format version, and a reader that still knows this one.
/// </summary>
internal static class ModelArchive
{
    /// <summary>The format that is written. Each version only adds to a part, so older ones read as shorter.</summary>
    public const int Version = 5;

    public static void WriteFit(this ArchiveWriter writer, MixtureFit fit)
    {
        writer.WriteModel(fit.Model);
        writer.WriteReport(fit.Report);
        writer.WriteMemory(fit.Memory);
        writer.WriteNames(fit.Model);
    }

    public static MixtureFit ReadFit(this ArchiveReader reader)
    {
        GaussianMixtureModel model = reader.ReadModel();
        MixtureReport report = reader.ReadReport(model.Components.Count);
        FitMemory memory = reader.ReadMemory(model.FeatureCount, report);
        return new(model.With(reader.ReadNames(model.FeatureCount)), report, memory);
    }

    public static void WriteNames(this ArchiveWriter writer, GaussianMixtureModel model) =>
        writer.WriteList(model.Captions.Features ?? [], writer.WriteText);

    public static Captions ReadNames(this ArchiveReader reader, int features)
    {
        List<string> names = reader.Version >= 5 ? reader.ReadList(reader.ReadText) : [];
        Require(names is [] || names.Count == features, "its names do not match its features");
        return new(Captions.CopyOf(names));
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

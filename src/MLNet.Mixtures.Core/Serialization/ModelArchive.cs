using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;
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

    /// <summary>Gaussians over plain numbers are binary, and any other model is its JSON.</summary>
    public static void WriteFit(this ArchiveWriter writer, FitResult fit)
    {
        if (fit.Model.IsPlain)
            writer.WriteGaussians(fit.Model.Mixture);
        else
            writer.WriteText(TableJson.Write(fit.Model, isLimited: false));
        writer.WriteReport(fit.Report, fit.Model.IsPlain);
        writer.WriteMemory(fit.Memory);
        if (fit.Model.IsPlain)
            writer.WriteNames(fit.Model.Captions);
    }

    public static FitResult ReadFit(this ArchiveReader reader, bool isPlain)
    {
        FittedMixture model = isPlain
            ? FittedMixture.OfGaussians(reader.ReadGaussians(), Captions.None)
            : reader.ReadJson(json => TableJson.Read(json, isLimited: false));
        MixtureReport report = reader.ReadReport(model);
        FitMemory memory = reader.ReadMemory(model.Coding.JointCount, report);
        return new(isPlain ? model.With(reader.ReadNames(model.Mixture.FeatureCount)) : model, report, memory);
    }

    public static void WriteNames(this ArchiveWriter writer, Captions captions) =>
        writer.WriteList(captions.Features ?? [], writer.WriteText);

    public static Captions ReadNames(this ArchiveReader reader, int features)
    {
        List<string> names = reader.Version >= 5 ? reader.ReadList(reader.ReadText) : [];
        Require(names is [] || names.Count == features, "its names do not match its features");
        return new(Captions.CopyOf(names));
    }

    public static void WriteGaussians(this ArchiveWriter writer, Mixture mixture) => writer.WriteList(mixture, component =>
        {
            writer.Write(component.Weight);
            double[][] arrays = component.Gaussian.Parameters();
            writer.WriteArray<double>(arrays[0]);
            writer.WriteArray<double>(arrays[1]);
            writer.WriteArray<double>(arrays.ElementAtOrDefault(2));
        });

    public static Mixture ReadGaussians(this ArchiveReader reader)
    {
        try
        {
            return ComponentChecks.OfMixture(
                reader.ReadList(() =>
                {
                    var (weight, mean, covariance) = (
                        reader.Read<double>(),
                        reader.ReadArray<double>(),
                        reader.ReadArray<double>()
                    );
                    if (reader.Version >= 3 && reader.ReadArray<double>() is [_, ..] loadings)
                        return ComponentChecks.OfFactors(weight, mean, loadings, covariance);

                    Require(
                        covariance.Length == mean.Length || covariance.Length == (long)mean.Length * mean.Length,
                        "a covariance does not match its mean in size"
                    );
                    return ComponentChecks.OfMatrix(
                        weight,
                        mean,
                        SquareMatrix.Of(mean.Length, diagonal: covariance.Length == mean.Length, covariance)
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

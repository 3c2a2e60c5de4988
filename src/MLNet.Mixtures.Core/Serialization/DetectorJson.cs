using System.Text.Json;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Serialization;

/// <summary>The JSON form of a Gaussian detector, and of any detector's calibration, as docs/saving.md describes them.</summary>
internal static class DetectorJson
{
    private const int Version = 1;

    public static string Write(Detector detector) => JsonText.Write(JsonText.DetectorFormat, Version, isLimited: true, writer =>
        {
            ModelJson.WriteNames(writer, detector.Ensemble.Members.First().Model);
            WriteCalibration(writer, detector.Calibration);
            JsonText.WriteObjects(writer, "models", detector.Ensemble.Members, member =>
                ModelJson.WriteComponents(writer, member.Model.Mixture)
            );
        });

    public static Detector Read(string json) => JsonText.Read(json, JsonText.DetectorFormat, Version, isLimited: true, root =>
        {
            FittedMixture[] models =
            [
                .. root["models"].Items().Select(node => ModelJson.ReadComponents(node, mayHaveFactors: true)),
            ];
            if (models.DistinctBy(model => model.Mixture.FeatureCount).Count() != 1)
                throw root["models"].Fault("expected at least one, and all with the same number of features");

            return new Detector(
                Ensemble.OfGaussians(Array.ConvertAll(models, model => ModelJson.Named(model, root))),
                ReadCalibration(root)
            );
        });

    public static void WriteCalibration(Utf8JsonWriter writer, Calibration calibration)
    {
        writer.WriteNumber("threshold", calibration.Threshold);
        if (calibration.Contamination is { } contamination)
            writer.WriteNumber("contamination", contamination);
        JsonText.WriteObjects(writer, "warnings", calibration.FitWarnings, warning =>
        {
            writer.WriteString("kind", warning.Kind.ToString());
            JsonText.WriteText(writer, "text", warning.Text);
        });
        WriteTails(writer, "calibration", calibration.Tails);
    }

    public static Calibration ReadCalibration(JsonNodeAt root) =>
        new(
            ReadTails(root["calibration"]),
            root["threshold"].Number(value => Math.Abs(value) < float.MaxValue, "within the range of singles"),
            [.. root["warnings"].Items().Select(ReadWarning)]
        )
        {
            Contamination = root.Has("contamination")
                ? root["contamination"].Number(value => value is > 0 and < 1, "between 0 and 1")
                : null,
        };

    public static void WriteTails(Utf8JsonWriter writer, string name, TailTable table)
    {
        writer.WriteStartObject(name);
        JsonText.WriteLine(writer, "surprises", table.RawScores);
        JsonText.WriteLine(writer, "tails", table.Tails);
        writer.WriteNumber("rowShare", table.RowShare);
        if (double.IsFinite(table.Ceiling))
            writer.WriteNumber("ceiling", table.Ceiling);
        writer.WriteEndObject();
    }

    public static TailTable ReadTails(JsonNodeAt node)
    {
        var table = new TailTable(node["surprises"].Numbers(), node["tails"].Numbers())
        {
            RowShare = node["rowShare"].Number(value => value is > 0 and <= 1, "above 0 and at most 1"),
            Ceiling = node.Has("ceiling") ? node["ceiling"].Number() : double.PositiveInfinity,
        };
        return table.IsSound
            ? table
            : throw node.Fault(
                "expected rising \"surprises\", as many tails that fall from 1 and stay positive, and no ceiling below them"
            );
    }

    /// <summary>A later release may know more kinds.</summary>
    private static MixtureWarning ReadWarning(JsonNodeAt node) =>
        new(Enum.GetValues<WarningKind>().FirstOrDefault(kind => node["kind"].Text() == kind.ToString()), node["text"].Text());
}

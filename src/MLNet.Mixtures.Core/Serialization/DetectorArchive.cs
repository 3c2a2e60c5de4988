using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using static MLNet.Mixtures.Serialization.ArchiveReader;

namespace MLNet.Mixtures.Serialization;

/// <summary>The saved form of detectors. <see cref="ModelArchive"/> gives the rules.</summary>
internal static class DetectorArchive
{
    public static void WriteDetector(this ArchiveWriter writer, GaussianMixtureDetector detector)
    {
        var (tails, threshold, warnings) = detector.Calibration;
        writer.WriteList(detector.Models, model => writer.WriteGaussians(model.Mixture));
        writer.WriteArray<double>(tails.RawScores);
        writer.WriteArray<double>(tails.Tails);
        writer.Write(threshold);
        writer.WriteWarnings(warnings);
        writer.Write(tails.Ceiling);
        writer.Write(tails.RowShare);
        writer.Write(detector.Calibration.Contamination ?? 0);
        writer.WriteNames(detector.Models[0].Captions);
    }

    public static GaussianMixtureDetector ReadDetector(this ArchiveReader reader)
    {
        List<GaussianMixtureModel> models = reader.ReadList(() => new GaussianMixtureModel(reader.ReadGaussians()));
        var tails = new TailTable(reader.ReadArray<double>(), reader.ReadArray<double>());
        var (threshold, warnings) = (reader.Read<double>(), reader.ReadWarnings());
        tails = reader.Version >= 2 ? tails with { Ceiling = reader.Read<double>() } : tails;
        tails = reader.Version >= 5 ? tails with { RowShare = reader.Read<double>() } : tails;
        double contamination = reader.Version >= 5 ? reader.Read<double>() : 0;
        Require(
            models.Count > 0 && models.All(model => model.FeatureCount == models[0].FeatureCount),
            "its mixtures disagree on the number of features"
        );
        Require(tails.IsSound && double.IsFinite(threshold) && contamination is >= 0 and < 1, "its calibration is out of order");
        Captions names = reader.ReadNames(models[0].FeatureCount);
        return new(
            models.Select(model => model.With(names)),
            new(tails, threshold, [.. warnings]) { Contamination = contamination > 0 ? contamination : null }
        );
    }

    public static void WriteTableDetector(this ArchiveWriter writer, MixtureDetector detector) =>
        writer.WriteText(TableDetectorJson.Write(detector, isLimited: false));

    public static MixtureDetector ReadTableDetector(this ArchiveReader reader) =>
        reader.ReadJson(json => TableDetectorJson.Read(json, isLimited: false));
}

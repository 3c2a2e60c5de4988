using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;
using static MLNet.Mixtures.Serialization.ArchiveReader;

namespace MLNet.Mixtures.Serialization;

/// <summary>The saved form of detectors. <see cref="ModelArchive"/> gives the rules.</summary>
internal static class DetectorArchive
{
    public static void WriteDetector(this ArchiveWriter writer, Detector detector)
    {
        var (tails, threshold, warnings) = detector.Calibration;
        writer.WriteList([.. detector.Ensemble.Members], member => writer.WriteGaussians(member.Model.Mixture));
        writer.WriteArray<double>(tails.RawScores);
        writer.WriteArray<double>(tails.Tails);
        writer.Write(threshold);
        writer.WriteWarnings(warnings);
        writer.Write(tails.Ceiling);
        writer.Write(tails.RowShare);
        writer.Write(detector.Calibration.Contamination ?? 0);
        writer.WriteNames(detector.Ensemble.Members.First().Model.Captions);
    }

    public static Detector ReadDetector(this ArchiveReader reader)
    {
        List<Mixture> models = reader.ReadList(reader.ReadGaussians);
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
            Ensemble.OfGaussians(models.ConvertAll(model => FittedMixture.OfGaussians(model, names))),
            new(tails, threshold, [.. warnings]) { Contamination = contamination > 0 ? contamination : null }
        );
    }

    public static void WriteTableDetector(this ArchiveWriter writer, Detector detector) =>
        writer.WriteText(TableDetectorJson.Write(detector, isLimited: false));

    public static Detector ReadTableDetector(this ArchiveReader reader) =>
        reader.ReadJson(json => TableDetectorJson.Read(json, isLimited: false));
}

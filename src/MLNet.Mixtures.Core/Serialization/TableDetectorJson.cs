using System.Text.Json;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Serialization;

/// <summary>The JSON form of a table's detector, as docs/saving.md describes it. Model files hold it too.</summary>
internal static class TableDetectorJson
{
    /// <inheritdoc cref="TableJson.Write"/>
    public static string Write(MixtureDetector detector, bool isLimited = true) =>
        JsonText.Write(JsonText.TableDetectorFormat, CodingJson.VersionFor(detector.Coding), isLimited, writer =>
        {
            var (coarse, fine, sharp, voids) = detector.Ensemble;
            CodingJson.Write(writer, detector.Coding);
            DetectorJson.WriteCalibration(writer, detector.Calibration);
            DetectorJson.WriteTails(writer, "coarseCalibration", detector.Ensemble.Tails.Coarse);
            DetectorJson.WriteTails(writer, "fineCalibration", detector.Ensemble.Tails.Fine);
            DetectorJson.WriteTails(writer, "sharpCalibration", detector.Ensemble.Tails.Sharp);
            DetectorJson.WriteTails(writer, "voidCalibration", detector.Ensemble.Tails.EmptyCells);
            DetectorJson.WriteTails(writer, "levelCalibration", detector.Ensemble.Tails.Levels);
            JsonText.WriteObjects(writer, "coarse", coarse, member => WriteMember(writer, member));
            JsonText.WriteObjects(writer, "fine", fine, member => WriteMember(writer, member));
            JsonText.WriteObjects(writer, "sharp", sharp, member => WriteMember(writer, member));
            JsonText.WriteLines(writer, "edges", voids.Axes.Select(axis => axis.Edges));
            JsonText.WriteObjects(writer, "voids", voids.Tables, table =>
            {
                JsonText.WriteLine(writer, "features", [.. table.Features]);
                JsonText.WriteLine(writer, "surprises", table.RawScores);
            });
        });

    public static MixtureDetector Read(string json, bool isLimited = true) =>
        JsonText.Read(json, JsonText.TableDetectorFormat, CodingJson.NewestVersion, isLimited, root =>
        {
            TableCoding coding = CodingJson.Read(root);
            Axis[] axes = [.. root["edges"].Items(coding.Features.Count).Zip(coding.Features, ReadAxis)];
            var ensemble = new Ensemble(
                ReadMembers(root["coarse"], coding),
                ReadMembers(root["fine"], coding),
                ReadMembers(root["sharp"], coding, hasAll: false),
                new(axes, [.. root["voids"].Items().Select(node => ReadTable(node, axes))])
            )
            {
                Tails = new(
                    DetectorJson.ReadTails(root["coarseCalibration"]),
                    DetectorJson.ReadTails(root["fineCalibration"]),
                    DetectorJson.ReadTails(root["sharpCalibration"]),
                    DetectorJson.ReadTails(root["voidCalibration"]),
                    DetectorJson.ReadTails(root["levelCalibration"])
                ),
            };
            return new MixtureDetector(ensemble, DetectorJson.ReadCalibration(root));
        });

    private static void WriteMember(Utf8JsonWriter writer, Member member)
    {
        CodingJson.Write(writer, member.Model.Coding);
        TableJson.WriteMixture(writer, member.Model.Mixture);
    }

    private static Member[] ReadMembers(JsonNodeAt node, TableCoding whole, bool hasAll = true)
    {
        var positions = whole.Features.Index().ToDictionary(each => each.Item.Raw, each => each.Index);
        Member[] members = [.. node.Items().Select(each => ReadMember(each, whole, positions))];
        return
            !hasAll
            || members.SelectMany(member => member.Features).Distinct().Count()
                == whole.Features.Count(feature => feature.Kind != FeatureKind.SetAside)
            ? members
            : throw node.Fault("expected mixtures that have every feature between them");
    }

    private static Member ReadMember(JsonNodeAt node, TableCoding whole, Dictionary<RawFeature, int> positions)
    {
        TableCoding coding = CodingJson.Read(node);
        int[] features = Array.ConvertAll(coding.RawFeatures, feature => positions.GetValueOrDefault(feature, -1));
        bool Suits(FeatureCoding own, int f) =>
            f >= 0
            && (own, whole.Features[f]) switch
            {
                (LevelCoding some, LevelCoding all) => some.Count <= LevelInference.MostLevels + 1
                    && !some.Values.Except(all.Values).Any(),
                (NumberCoding number, LevelCoding or NumberCoding) => (number.Block == Blocks.Normal)
                    == number.PointMass.HasValue,
                _ => false,
            };
        if (!features.SequenceEqual(features.Order()) || coding.Features.Zip(features, Suits).Contains(false))
        {
            throw node["features"]
                .Fault("expected some of the detector's features in their order, with no other levels, and piles sparse");
        }

        Mixture mixture = TableJson.ReadMixture(node, coding);
        return
            mixture.Clusters().SequenceEqual(Enumerable.Range(0, mixture.Count)) && mixture.All(component => component.Weight > 0)
            ? Member.Of(features, coding, mixture)
            : throw node["components"].Fault("expected each to have some weight, and its position as its cluster");
    }

    private static Axis ReadAxis(JsonNodeAt node, FeatureCoding coding) =>
        node.Numbers() is var edges
        && edges.SequenceEqual(edges.Order())
        && (coding is NumberCoding ? edges.Length > 1 : edges is [])
            ? new(coding, edges)
            : throw node.Fault("expected two or more rising edges for a continuous feature, and none for any other");

    private static CellScores ReadTable(JsonNodeAt node, Axis[] axes)
    {
        int[] features = [.. node["features"].Items().Select(each => each.Position(axes.Length))];
        if (features.Length is 0 or > 3)
            throw node["features"].Fault("expected one, two or three");

        var (cells, surprises) = (CellScores.CellsOf(features, axes), node["surprises"].Numbers());
        return surprises.Length == cells && surprises.All(value => value is >= 0 and < 1e6)
            ? new(features, surprises)
            : throw node["surprises"].Fault($"expected {cells} numbers from 0 to a million");
    }
}

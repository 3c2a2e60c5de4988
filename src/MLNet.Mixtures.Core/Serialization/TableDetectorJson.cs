using System.Text.Json;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Serialization;

/// <summary>The JSON form of a table's detector, as docs/saving.md describes it. Model files hold it too.</summary>
/// <remarks>Each view's members and calibration go by its name, and the reader takes its settings from the preset.</remarks>
internal static class TableDetectorJson
{
    /// <inheritdoc cref="TableJson.Write"/>
    public static string Write(Detector detector, bool isLimited = true) =>
        JsonText.Write(JsonText.TableDetectorFormat, CodingJson.VersionFor(detector.Coding), isLimited, writer =>
        {
            var (coding, views, cells) = detector.Ensemble;
            CodingJson.Write(writer, coding);
            DetectorJson.WriteCalibration(writer, detector.Calibration);
            foreach (View view in views)
                DetectorJson.WriteTails(writer, CalibrationName(view), view.Tails!);
            foreach (View view in views.Where(view => view.HasMembers))
                JsonText.WriteObjects(writer, view.Name, view.Members, member => WriteMember(writer, member));
            JsonText.WriteLines(writer, "edges", cells!.Axes.Select(axis => axis.Edges));
            JsonText.WriteObjects(writer, "voids", cells.Tables, table =>
            {
                JsonText.WriteLine(writer, "features", [.. table.Features]);
                JsonText.WriteLine(writer, "surprises", table.RawScores);
            });
        });

    public static Detector Read(string json, bool isLimited = true) =>
        JsonText.Read(json, JsonText.TableDetectorFormat, CodingJson.NewestVersion, isLimited, root =>
        {
            TableCoding coding = CodingJson.Read(root);
            Axis[] axes = [.. root["edges"].Items(coding.Features.Count).Zip(coding.Features, ReadAxis)];
            View ReadView(View view) =>
                view with
                {
                    Members = view.HasMembers ? ReadMembers(root[view.Name], coding, view.Statistic) : [],
                    Tails = DetectorJson.ReadTails(root[CalibrationName(view)]),
                };
            var ensemble = new Ensemble(
                coding,
                [.. PresetViews.Table.Select(ReadView)],
                new(axes, [.. root["voids"].Items().Select(node => ReadTable(node, axes))])
            );
            return new Detector(ensemble, DetectorJson.ReadCalibration(root));
        });

    private static string CalibrationName(View view) => $"{view.Name}Calibration";

    private static void WriteMember(Utf8JsonWriter writer, Member member)
    {
        CodingJson.Write(writer, member.Model.Coding);
        TableJson.WriteMixture(writer, member.Model.Mixture);
    }

    private static Member[] ReadMembers(JsonNodeAt node, TableCoding whole, Statistic statistic)
    {
        var positions = whole.Features.Index().ToDictionary(each => each.Item.Raw, each => each.Index);
        Member[] members = [.. node.Items().Select(each => ReadMember(each, whole, positions))];
        return
            statistic != Statistic.NegativeLogDensity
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
                .Fault(
                    "expected some of the detector's features in their order, with no other levels, and \"sparse\" where there is a \"pile\""
                );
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

        var (cells, scores) = (CellScores.CellsOf(features, axes), node["surprises"].Numbers());
        return scores.Length == cells && scores.All(value => value is >= 0 and < 1e6)
            ? new(features, scores)
            : throw node["surprises"].Fault($"expected {cells} numbers from 0 to a million");
    }
}

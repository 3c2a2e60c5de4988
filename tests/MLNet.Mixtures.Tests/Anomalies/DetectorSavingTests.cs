using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace MLNet.Mixtures.Tests;

public sealed class DetectorSavingTests
{
    private const string TableFile = "format-5-table-anomaly";

    /// <summary>A mean sets the size of its spread, a feature's origin calls for edges, and its levels bound a member's.</summary>
    private static readonly (string Damaged, string Blamed)[] Contradictions =
    [
        (@"(.*)\.mean", @"\1\.(covariance|variances)"),
        (@"\$\.features(\[\d])\.origin", @"\$\.edges\1"),
        (@"\$\.features\[\d]\.levels(\[0])?", @"\$\.(coarse|fine|sharp)\[\d+]\.features"),
    ];
    private static readonly object?[][] TableQueries =
    [
        [30.0, 200.0, 0.0, 2, "N", false],
        [200.0, 0.0, null, 9, "Mars", true],
    ];
    private static readonly double[][] NumberQueries = [Iris[0], [7.5, double.NaN, 2, 9]];
    private static readonly MixtureDetector Table = TableMixture.FitDetector(
        TableOf(Customers(missing: 0.02)),
        new() { MaximumNumberOfClusters = 3 }
    );
    private static readonly GaussianMixtureDetector Numbers = GaussianMixture.FitDetector(
        new TrainingData(Blobs(1, (2000, [0, 0], 1), (60, [-9999, -9999], 0))) { FeatureNames = ["Load", "Volts"] }
    );

    public static TheoryData<string> Files => [TableFile, "format-5-anomaly"];

    [Fact]
    public void ATablesDetectorComesBackToTheBit()
    {
        var loaded = MixtureDetector.FromJson(new MemoryStream(System.Text.Encoding.Unicode.GetBytes(Table.ToJson())));

        Assert.Equal($"{Table}", $"{loaded}");
        Assert.Equal(Table.WithContamination(0.2).Threshold, loaded.WithContamination(0.2).Threshold);
        Assert.All(Customers(2, missing: 0.1).Where((_, i) => i % 20 == 0), row =>
        {
            Assert.Equal((Table.Score(row), Table.TailProbability(row)), (loaded.Score(row), loaded.TailProbability(row)));
            Assert.Equal(string.Join(';', Table.Reasons(row)), string.Join(';', loaded.Reasons(row)));
        });
    }

    [Fact]
    public void AGaussianDetectorComesBackToTheBit()
    {
        var loaded = GaussianMixtureDetector.FromJson(Numbers.ToJson());

        Assert.Equal($"{Numbers}", $"{loaded}");
        Assert.Equal(Numbers.Threshold, loaded.WithContamination(0.001).Threshold);
        Assert.Equal(Numbers.Score([1, 7]), loaded.Score([1, 7]));
        Assert.StartsWith("Volts is 7, expected -1.", $"{loaded.Reasons([1, 7])[0]}", StringComparison.Ordinal);
    }

    [Fact]
    public void TheWrongReaderNamesTheRightOne()
    {
        Fails<InvalidDataException>(() => MixtureDetector.FromJson(Numbers.ToJson()), "GaussianMixtureDetector.FromJson");
        Fails<InvalidDataException>(() => MixtureModel.FromJson(Table.ToJson()), "with MixtureDetector.FromJson");
    }

    /// <summary>Only <c>featureNames</c> may be anything, since it may be a property of the user's own.</summary>
    [Theory]
    [MemberData(nameof(Files))]
    public void AValueOfTheWrongTypeIsRefusedAtItsOwnPath(string file) => Assert.All(Places(file), place =>
        {
            string? refusal = RefusedAt(file, place, place.GetValueKind() == JsonValueKind.String ? 1 : "text");

            Assert.Equal(
                place.GetPath().StartsWith("$.featureNames", StringComparison.Ordinal) ? null : place.GetPath(),
                refusal
            );
        });

    /// <summary>A negative width turns a transformation round. The first of a list of surprises or edges is its least.</summary>
    [Theory]
    [MemberData(nameof(Files))]
    public void ANegativeNumberIsRefusedUnlessItMayHaveEitherSign(string file) =>
        Assert.All(Places(file).Where(place => place.GetValueKind() == JsonValueKind.Number), place =>
            RefusedUnless(
                @"\.(threshold|origin|width|centre|pile|mean\[0]|edges\[0]\[0]|\w*[cC]alibration\.surprises\[0])$",
                place,
                RefusedAt(file, place, -3)
            )
        );

    [Theory]
    [MemberData(nameof(Files))]
    public void AnEmptyListIsRefusedUnlessADetectorCanDoWithoutIt(string file) =>
        Assert.All(Places(file).OfType<JsonArray>(), place =>
            RefusedUnless(@"^\$\.(featureNames|warnings|sharp|voids)$", place, RefusedAt(file, place, new JsonArray()))
        );

    [Theory]
    [MemberData(nameof(Files))]
    public void AMissingPropertyIsRefusedUnlessItIsOptional(string file) =>
        Assert.All(Places(file).Where(place => place.Parent is JsonObject), place =>
            RefusedUnless(@"\.(featureNames|contamination|degreesOfFreedom|unseen|pile)$", place, RefusedAt(file, place, null))
        );

    /// <summary>Every value of a released detector, down to the first of each list, and every one of its own features.</summary>
    private static JsonNode[] Places(string file)
    {
        static IEnumerable<JsonNode> Below(JsonNode node) =>
            (
                node switch
                {
                    JsonObject named => named.Select(pair => pair.Value!),
                    JsonArray list => list.OfType<JsonNode>().Take(list.GetPath() == "$.features" ? list.Count : 1),
                    _ => [],
                }
            ).SelectMany(child => Below(child).Prepend(child));

        return [.. Below(Reference($"models/{file}.json")["detector"]!.DeepClone())];
    }

    /// <summary>
    /// Damage at a harmless path loads. Any other is refused there, at an object or list that holds it,
    /// or at a part that it now contradicts.
    /// </summary>
    private static void RefusedUnless(
        [StringSyntax(StringSyntaxAttribute.Regex)] string harmless,
        JsonNode place,
        string? refusal
    )
    {
        string path = place.GetPath();
        if (Regex.IsMatch(path, harmless))
        {
            Assert.True(refusal is null, $"Harmless damage at {path} was refused at {refusal}.");
            return;
        }

        Assert.True(refusal is not null, $"Damage at {path} was not refused.");
        bool holdsIt = refusal != "$" && Regex.IsMatch(path, $@"^{Regex.Escape(refusal)}($|[.[])");
        Assert.True(
            holdsIt || Contradictions.Any(pair => Regex.IsMatch($"{path} {refusal}", $"^{pair.Damaged} {pair.Blamed}$")),
            $"Damage at {path} was refused at {refusal}."
        );
    }

    /// <summary>
    /// Reads the document with one value replaced, or removed if there is no replacement.
    /// Gives the path that the reader blames, or null if the detector loads, in which case it must score soundly.
    /// </summary>
    private static string? RefusedAt(string file, JsonNode place, JsonNode? replacement)
    {
        string json = Damaged(place, replacement);
        try
        {
            if (file == TableFile)
            {
                var detector = MixtureDetector.FromJson(json);
                Assert.All(TableQueries, row =>
                    Sound(detector.Score(row), detector.TailProbability(row), detector.Reasons(row, 7))
                );
            }
            else
            {
                var detector = GaussianMixtureDetector.FromJson(json);
                Assert.All(NumberQueries, row =>
                    Sound(detector.Score(row), detector.TailProbability(row), detector.Reasons(row))
                );
            }

            return null;
        }
        catch (InvalidDataException exception)
        {
            return Assert.Single(Regex.Matches(exception.Message, @"wrong at (\$\S*): ")).Groups[1].Value;
        }
    }

    private static string Damaged(JsonNode place, JsonNode? replacement)
    {
        static JsonNode Within(JsonNode root, JsonNode node) =>
            node.Parent switch
            {
                JsonArray list => Within(root, list)[node.GetElementIndex()]!,
                JsonObject named => Within(root, named)[node.GetPropertyName()]!,
                _ => root,
            };

        JsonNode copy = place.Root.DeepClone();
        if (replacement is null)
            Within(copy, place.Parent!).AsObject().Remove(place.GetPropertyName());
        else
            Within(copy, place).ReplaceWith(replacement);
        return copy.ToJsonString();
    }

    private static void Sound(double score, double tailProbability, IReadOnlyList<AnomalyReason> reasons)
    {
        Assert.True(double.IsFinite(score));
        Assert.InRange(tailProbability, 0, 1);
        Assert.NotEmpty(reasons);
        Assert.All(reasons, reason => Assert.True(double.IsFinite(reason.Contribution)));
    }
}

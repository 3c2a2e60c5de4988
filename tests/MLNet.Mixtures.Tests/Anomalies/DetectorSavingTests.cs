using System.Text.Json.Nodes;

namespace MLNet.Mixtures.Tests;

public sealed class DetectorSavingTests
{
    private static readonly MixtureDetector Table = TableMixture.FitDetector(
        TableOf(Customers(gaps: 0.02)),
        new() { MaximumNumberOfClusters = 3 }
    );
    private static readonly GaussianMixtureDetector Numbers = GaussianMixture.FitDetector(
        new TrainingData(Blobs(1, (2000, [0, 0], 1), (60, [-9999, -9999], 0))) { FeatureNames = ["Load", "Volts"] }
    );

    [Fact]
    public void ATablesDetectorComesBackToTheBit()
    {
        var loaded = MixtureDetector.FromJson(new MemoryStream(System.Text.Encoding.Unicode.GetBytes(Table.ToJson())));

        Assert.Equal($"{Table}", $"{loaded}");
        Assert.Equal(Table.WithContamination(0.2).Threshold, loaded.WithContamination(0.2).Threshold);
        Assert.All(
            Customers(2, gaps: 0.1).Where((_, i) => i % 20 == 0),
            row =>
            {
                Assert.Equal((Table.Score(row), Table.TailProbability(row)), (loaded.Score(row), loaded.TailProbability(row)));
                Assert.Equal(string.Join(';', Table.Reasons(row)), string.Join(';', loaded.Reasons(row)));
            }
        );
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

    /// <summary>Each value in turn, down to the first of each list, is removed or replaced.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void DamagedJsonIsRefusedWithItsPathOrStillScores(bool isTable)
    {
        JsonNode root = JsonNode.Parse(isTable ? Table.ToJson() : Numbers.ToJson())!;
        int refused = 0;
        void Check()
        {
            try
            {
                string json = root.ToJsonString();
                Assert.NotEmpty(
                    isTable
                        ? MixtureDetector.FromJson(json).Reasons(Customers()[0], 7)
                        : GaussianMixtureDetector.FromJson(json).Reasons([1, 2])
                );
            }
            catch (InvalidDataException exception) when (exception.Message.Contains("wrong at $", StringComparison.Ordinal))
            {
                refused++;
            }
        }

        void Damage(JsonNode parent)
        {
            foreach (
                JsonNode child in parent is JsonObject named
                    ? [.. named.Select(pair => pair.Value!)]
                    : (parent as JsonArray)?.OfType<JsonNode>().Take(1).ToArray() ?? []
            )
            {
                Damage(child);
                JsonNode wrong = child is JsonArray ? new JsonArray() : JsonValue.Create(-3);
                child.ReplaceWith(wrong);
                Check();
                wrong.ReplaceWith(child);
            }
        }

        Damage(root);
        Assert.InRange(refused, 15, 500);
    }
}

using Microsoft.ML;
using Microsoft.ML.Data;

// Finds the oddest of the Palmer penguins, then checks some new records for typing errors.
string[] names = ["bill length", "bill depth", "flipper length", "body mass"];
var mlContext = new MLContext(seed: 1);
IDataView penguins = mlContext.Data.LoadFromTextFile<Penguin>(
    Path.Combine(AppContext.BaseDirectory, "penguins.csv"),
    new TextLoader.Options
    {
        Separators = [','],
        HasHeader = true,
        MissingRealsAsNaNs = true,
    }
);

var model = mlContext.AnomalyDetection.Trainers.GaussianMixture(contamination: 0.03).Fit(penguins);
Console.WriteLine($"{model.Detector}\n\nThe oddest birds:");
foreach (
    var verdict in mlContext
        .Data.CreateEnumerable<Verdict>(model.Transform(penguins), reuseRowObject: false)
        .OrderByDescending(bird => bird.Score)
        .Take(3)
)
{
    Show(verdict);
}

Console.WriteLine("\nA Gentoo as measured, and with a bill depth that is ordinary only for other species:");
using var engine = mlContext.Model.CreatePredictionEngine<Penguin, Verdict>(model);
Show(engine.Predict(new Penguin { Features = [47.5f, 15.0f, 218, 5100] }));
Show(engine.Predict(new Penguin { Features = [47.5f, 19.0f, 218, 5100] }));

void Show(Verdict verdict)
{
    var (feature, deviation) = verdict.FeatureContributions.Index().MaxBy(contribution => contribution.Item);
    Console.WriteLine(
        $"  ({string.Join(", ", verdict.Features)}): "
            + $"{(verdict.PredictedLabel ? "flagged" : "normal")}, tail probability {verdict.TailProbability:G2}; "
            + $"{names[feature]} is {deviation:F1} deviations from what the rest predict"
    );
}

internal class Penguin
{
    [LoadColumn(2, 5), VectorType(4)]
    public float[] Features { get; set; } = [];
}

internal sealed class Verdict : Penguin
{
    public float Score { get; set; }

    public bool PredictedLabel { get; set; }

    public float TailProbability { get; set; }

    public float[] FeatureContributions { get; set; } = [];
}

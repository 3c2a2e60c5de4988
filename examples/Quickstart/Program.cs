using Microsoft.ML;
using Microsoft.ML.Data;

// The Palmer penguins. Two birds have no measurements; missing values are loaded as NaN.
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

// Cluster them, without the species. Leave the number out to have it chosen too.
var model = mlContext.Clustering.Trainers.GaussianMixture(numberOfClusters: 3).Fit(penguins);
Console.WriteLine($"{model.Report}\n\n{model}\n");

var birds = mlContext
    .Data.CreateEnumerable<Prediction>(model.Transform(penguins), reuseRowObject: false)
    .Where(bird => bird.Features.All(float.IsFinite))
    .ToList();
var clusters = birds.GroupBy(bird => bird.PredictedLabel).OrderBy(cluster => cluster.Key).ToList();
foreach (var cluster in clusters)
{
    Console.WriteLine(
        $"Cluster {cluster.Key}: "
            + $"{string.Join(", ", cluster.CountBy(bird => bird.Species).Select(count => $"{count.Value} {count.Key}"))}"
    );
}

int agreeing = clusters.Sum(cluster => cluster.CountBy(bird => bird.Species).Max(count => count.Value));
Console.WriteLine($"{agreeing} of {birds.Count} measured birds are with their own species.\n\nThe most uncertain:");
foreach (var bird in birds.OrderBy(bird => bird.Probabilities.Max()).Take(3))
{
    Console.WriteLine(
        $"  {bird.Species} ({string.Join(", ", bird.Features)}): "
            + $"Cluster {bird.PredictedLabel} with probability {bird.Probabilities.Max():F2}"
    );
}

// Save, load and predict.
string path = Path.GetTempFileName();
mlContext.Model.Save(model, penguins.Schema, path);
ITransformer loaded = mlContext.Model.Load(path, out _);
File.Delete(path);

using var engine = mlContext.Model.CreatePredictionEngine<Penguin, Prediction>(loaded);
Prediction prediction = engine.Predict(new Penguin { Features = [47.5f, 15.0f, 218, 5100] });
Console.WriteLine(
    $"\nA new bird is in Cluster {prediction.PredictedLabel} with probability "
        + $"{prediction.Probabilities.Max():F2} and log-density {prediction.LogDensity:F1}."
);

internal class Penguin
{
    [LoadColumn(0)]
    public string Species { get; set; } = "";

    /// <summary>Bill length, bill depth and flipper length in millimetres, and body mass in grams.</summary>
    [LoadColumn(2, 5), VectorType(4)]
    public float[] Features { get; set; } = [];
}

internal sealed class Prediction : Penguin
{
    public uint PredictedLabel { get; set; }

    public float[] Probabilities { get; set; } = [];

    public float LogDensity { get; set; }
}

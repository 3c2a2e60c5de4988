using Microsoft.ML;
using Microsoft.ML.Data;

// Clusters the Palmer penguins by their measurements, island and sex, without the species.
var mlContext = new MLContext(seed: 1);
IDataView penguins = mlContext.Data.LoadFromTextFile(
    Path.Combine(AppContext.BaseDirectory, "penguins.csv"),
    new TextLoader.Options
    {
        Columns =
        [
            new("Species", DataKind.String, 0),
            new("Island", DataKind.String, 1),
            new("Size", DataKind.Single, 2, 5),
            new("Sex", DataKind.String, 6),
        ],
        Separators = [','],
        HasHeader = true,
        MissingRealsAsNaNs = true,
    }
);

#region table
var model = mlContext.Clustering.Trainers.Mixture(["Island", "Size", "Sex"], numberOfClusters: 3).Fit(penguins);
Console.WriteLine(model.Report); // each feature's kind, and which say nothing of the clusters
IDataView scored = model.Transform(penguins);
#endregion

Console.WriteLine($"\n{model}\n");
var birds = scored.GetColumn<uint>("PredictedLabel").Zip(scored.GetColumn<string>("Species"));
foreach (var cluster in birds.GroupBy(bird => bird.First, bird => bird.Second).OrderBy(cluster => cluster.Key))
{
    var counts = cluster.CountBy(species => species).Select(count => $"{count.Value} {count.Key}");
    Console.WriteLine($"Cluster {cluster.Key}: {string.Join(", ", counts)}");
}

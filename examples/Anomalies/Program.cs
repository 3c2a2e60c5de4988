using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures;

// Finds the oddest of the Palmer penguins, then checks some new records for typing errors.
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

#region anomalies
string[] columns = ["Species", "Island", "Bill", "Depth", "Flipper", "Mass"];
var model = mlContext.AnomalyDetection.Trainers.Mixture(columns, contamination: 0.03).Fit(penguins);
IDataView scored = model.Transform(penguins);

MixtureDetector detector = model.Detector;
Console.WriteLine(detector.Reasons(["Gentoo", "Dream", 47.5, 15.0, 218, 5100])[0]); // Island is 'Dream', expected 'Biscoe'
#endregion

Console.WriteLine($"\n{detector}\n\nThe oddest birds:");
var birds = mlContext.Data.CreateEnumerable<Penguin>(penguins, reuseRowObject: false).Zip(scored.GetColumn<float>("Score"));
foreach (var (bird, _) in birds.OrderByDescending(pair => pair.Second).Take(3))
    Show(bird.Species, bird.Island, bird.Bill, bird.Depth, bird.Flipper, bird.Mass);

Console.WriteLine("\nA Gentoo as measured, on the wrong island, and with a bill depth that is ordinary only for other species:");
Show("Gentoo", "Biscoe", 47.5, 15.0, 218, 5100);
Show("Gentoo", "Dream", 47.5, 15.0, 218, 5100);
Show("Gentoo", "Biscoe", 47.5, 19.0, 218, 5100);

void Show(params object?[] row) =>
    Console.WriteLine(
        $"  {string.Join(", ", row)}: tail probability {detector.TailProbability(row):G2}"
            + (detector.IsAnomaly(row) ? $", flagged because {detector.Reasons(row)[0]}" : "")
    );

internal sealed class Penguin
{
    [LoadColumn(0)]
    public string Species { get; set; } = "";

    [LoadColumn(1)]
    public string Island { get; set; } = "";

    [LoadColumn(2)]
    public float Bill { get; set; }

    [LoadColumn(3)]
    public float Depth { get; set; }

    [LoadColumn(4)]
    public float Flipper { get; set; }

    [LoadColumn(5)]
    public float Mass { get; set; }
}

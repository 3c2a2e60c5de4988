using System.Globalization;
using MathNet.Numerics.Distributions;
using MLNet.Mixtures;
using ScottPlot;

// Draws the manual's pictures, most of them of the Palmer penguins, into the folder given, or the current one.
string folder = Directory.CreateDirectory(args.FirstOrDefault() ?? ".").FullName;
string[] names = ["Bill length (mm)", "Bill depth (mm)", "Flipper length (mm)", "Body mass (g)"];
double[][] rows =
[
    .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "penguins.csv"))
        .Skip(1)
        .Select(line =>
            line.Split(',')[2..6]
                .Select(cell => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture))
                .ToArray()
        ),
];

GaussianMixtureModel model = GaussianMixture
    .Fit(new TrainingData(rows) { FeatureNames = names }, new MixtureOptions { NumberOfClusters = 3 })
    .Model;
MixtureReport report = GaussianMixture.Fit(rows).Report;
GaussianMixtureDetector detector = GaussianMixture.FitDetector(rows, new AnomalyOptions { Contamination = 0.03 });

Save("clusters", MixturePlots.Clusters(model, rows, x: 0, y: 1));
Save("profiles", MixturePlots.Profiles(model.Profile()));
Save("density", MixturePlots.Density(model, rows, feature: 0));
Save("criterion", MixturePlots.Criterion(report));
Save("anomalies", MixturePlots.AnomalyScores(detector, rows));

// Two moons and a ring, with nothing given.
var random = new Random(1);
object?[][] points = [.. Arc(300, 0, 0, 0, 0.5), .. Arc(250, 1, 0.5, 0.5, 0.5), .. Arc(500, 3.6, 0.25, 0, 1)];
MixtureModel shapes = TableMixture.Fit(new TableData(["x", "y"], points)).Model;
Save("shapes", MixturePlots.Clusters(shapes, points, "x", "y"));
Save("hierarchy", MixturePlots.Hierarchy(shapes));

IEnumerable<object?[]> Arc(int count, double x, double y, double start, double turns) =>
    from _ in Enumerable.Range(0, count)
    let angle = Math.Tau * (start + turns * random.NextDouble())
    select new object?[] { Normal.Sample(random, x + Math.Cos(angle), 0.07), Normal.Sample(random, y + Math.Sin(angle), 0.07) };

void Save(string name, Plot plot) => Console.WriteLine(plot.SavePng(Path.Combine(folder, $"{name}.png"), 720, 400).Path);

using System.Globalization;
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

GaussianMixtureModel model = GaussianMixture.Fit(rows, new MixtureOptions { NumberOfClusters = 3 }).Model;
MixtureReport report = GaussianMixture.Fit(rows).Report;
GaussianMixtureDetector detector = GaussianMixture.FitDetector(rows, new AnomalyOptions { Contamination = 0.03 });

Save("clusters", MixturePlots.Clusters(model, rows, x: 0, y: 1, names));
Save("projection", MixturePlots.Projection(model, rows, names));
Save("density", MixturePlots.Density(model, rows, feature: 0, names));
Save("criterion", MixturePlots.Criterion(report));
Save("anomalies", MixturePlots.AnomalyScores(detector, rows));
Save("shapes", ShapePicture.Draw());

void Save(string name, Plot plot) => Console.WriteLine(plot.SavePng(Path.Combine(folder, $"{name}.png"), 720, 400).Path);

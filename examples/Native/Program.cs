using System.Globalization;
using MLNet.Mixtures;

// Uses each part of the core package, which needs no ML.NET and can be trimmed or compiled ahead of time.
// .ci/native publishes it both ways, and checks that it prints the same.
string[][] lines = [.. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "penguins.csv")).Select(line => line.Split(','))];
static double Number(string cell) => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
double[][] sizes = [.. lines[1..].Select(line => Array.ConvertAll(line[2..6], Number))];
object?[][] birds = [.. lines[1..].Zip(sizes, (line, size) => (object?[])[line[0], line[1], .. size.Cast<object>(), line[6]])];
var (numbers, table) = (new TrainingData(sizes) { FeatureNames = lines[0][2..6] }, new TableData(lines[0], birds));
var quick = new BootstrapOptions { NumberOfResamples = 50, NumberOfSearches = 3 };

foreach (CovarianceType structure in Enum.GetValues<CovarianceType>())
{
    MixtureFit each = GaussianMixture.Fit(numbers, new() { NumberOfClusters = 2, Covariance = structure, Solver = MixtureSolver.Cemm });
    Console.WriteLine($"{structure}: BIC {each.Report.Bic:F0}");
}

MixtureFit fit = GaussianMixture.Fit(numbers, new() { NumberOfClusters = 3 });
var model = GaussianMixtureModel.FromJson(fit.Update(sizes).Model.ToJson());
Console.WriteLine($"{model}\n{fit.Bootstrap(numbers, quick)}");
Console.WriteLine($"Mass given a flipper of 218: {model.Marginal(2, 3).Conditional([0], [218]).Mean[0]:F0}");

// So many rows go through single precision and shortlists, and under this budget to disk.
MixtureFit large = GaussianMixture.Fit(model.Sample(300_000, seed: 1), new() { NumberOfClusters = 3, MemoryBudgetMb = 1 });
Console.WriteLine(string.Join(", ", large.Model.Components.Select(component => $"{component.Weight:F2}")));

TableFit mixed = TableMixture.Fit(table, new() { NumberOfClusters = 3 });
Console.WriteLine($"{MixtureModel.FromJson(mixed.Model.ToJson())}\n{mixed.Bootstrap(table, quick)}");

var detector = GaussianMixtureDetector.FromJson(GaussianMixture.FitDetector(numbers).ToJson());
Console.WriteLine(detector.Reasons([47.5, 15.0, 218, 2100])[0]);
var tableDetector = MixtureDetector.FromJson(TableMixture.FitDetector(table).ToJson());
Console.WriteLine(tableDetector.Reasons(["Gentoo", "Dream", 47.5, 15.0, 218, 5100, "male"])[0]);

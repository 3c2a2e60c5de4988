using System.Reflection;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>No option of either detector is ignored in silence.</summary>
public sealed class DetectorOptionTests
{
    /// <summary>These only limit resources, and must not change a bit.</summary>
    private static readonly string[] Limits = ["NumberOfThreads", "MemoryBudgetMb", "TemporaryDirectory"];

    private static readonly string[] RefusedByBoth = ["Criterion", "PreferDistinctClusters"],
        RefusedForNumbers = [.. RefusedByBoth, "FeatureKinds"],
        RefusedForTables = [.. RefusedByBoth, "NumberOfFactors", "FactorNoise", "Prior", "InitialModel", "FixedParameters"];

    private static readonly double[][] Numbers = Blobs(1, (120, [0, 0, 0], 1), (80, [3, 1, 0], 0.5));

    public static IEnumerable<object[]> Cases =>
        from isTable in new[] { false, true }
        from property in typeof(TableAnomalyOptions).GetProperties(BindingFlags.Public | BindingFlags.Instance)
        select new object[] { isTable, property.Name };

    [Theory]
    [MemberData(nameof(Cases))]
    public void EveryOptionChangesSomethingOrIsRefused(bool isTable, string name)
    {
        var progress = new Recorder();
        AnomalyOptions options = isTable || name == "FeatureKinds" ? new TableAnomalyOptions() : new AnomalyOptions();

        // Gaussians go by the scale of the weights only beside a prior, and only given parameters can be held.
        options.Prior = name == "WeightKind" && !isTable ? new() : null;
        options.InitialModel = name == "FixedParameters" && !isTable ? StartAt([0, 0, 0], [3, 1, 0]) : null;
        string Outcome() => $"{Fit(isTable, options)} {progress.Steps.Count}";
        string before = Outcome();

        typeof(TableAnomalyOptions).GetProperty(name)!.SetValue(options, name == "Progress" ? progress : OtherValue(name));

        if ((isTable ? RefusedForTables : RefusedForNumbers).Contains(name))
            Assert.Equal(name, Assert.Throws<ArgumentOutOfRangeException>(Outcome).ParamName);
        else if (name == "CancellationToken")
            Assert.ThrowsAny<OperationCanceledException>(Outcome);
        else
            Assert.Equal(Limits.Contains(name), before == Outcome());
    }

    [Theory]
    [InlineData(MixtureSolver.Em, 0.01)]
    [InlineData(MixtureSolver.Sage, 0.01)]
    [InlineData(MixtureSolver.Cemm, 1e-3)]
    [InlineData(null, 1e-3)]
    public void ATablesDetectorWorksAndSavesUnderAnySolver(MixtureSolver? solver, double tolerance) =>
        Assert.All([Customers(missing: 0.02), [.. Customers().Select(row => row[5..])]], (object?[][] rows) =>
        {
            var detector = TableMixture.FitDetector(
                TableOf(rows),
                new()
                {
                    Solver = solver,
                    OptimizationTolerance = tolerance,
                    MaximumNumberOfClusters = 8,
                    MaximumNumberOfIterations = 30,
                }
            );

            Assert.InRange(rows.Average(row => detector.IsAnomaly(row) ? 1.0 : 0), 0, 0.03);
            Assert.True(detector.IsAnomaly(rows[0].With(rows[0].Length - 2, "Mars")));
            Assert.Equal(rows.Select(detector.Score), rows.Select(MixtureDetector.FromJson(detector.ToJson()).Score));
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RunsStopAtTheLimitAndAWarningSaysSo(bool isTable)
    {
        var progress = new Recorder();

        string saved = Fit(
            isTable,
            new TableAnomalyOptions
            {
                MaximumNumberOfIterations = 2,
                OptimizationTolerance = 0,
                Progress = progress,
            }
        );

        Assert.Equal([2], progress.Steps.Select(step => step.Iteration).Distinct());
        Assert.All(progress.Steps, step => Assert.InRange(step.LogLikelihood, -1e4, 0));
        Assert.Contains("had not converged after 2 cycles", saved, StringComparison.Ordinal);
    }

    private static object OtherValue(string name) =>
        name switch
        {
            "NumberOfClusters" or "MaximumNumberOfClusters" or "NumberOfStarts" or "NumberOfThreads" or "Seed" => 3,
            "NumberOfFactors" or "MaximumNumberOfIterations" => 1,
            "Covariance" or "FactorNoise" => CovarianceType.Diagonal,
            "PreferDistinctClusters" or "Accelerate" => false,
            "TrimmedFraction" or "Regularization" or "Contamination" => 0.3,
            "OptimizationTolerance" => 1e-3,
            "Prior" => new ConjugatePrior(),
            "Criterion" => SelectionCriterion.Icl,
            "WeightKind" => WeightKind.Sampling,
            "Solver" => MixtureSolver.Sage,
            "InitialModel" => StartAt([0, 0, 0], [3, 1, 0]),
            "FixedParameters" => new Dictionary<int, ComponentParameters> { [0] = ComponentParameters.Mean },
            "FeatureKinds" => new Dictionary<string, FeatureKind> { ["X[0]"] = FeatureKind.SetAside },
            "MemoryBudgetMb" => 1L,
            "TemporaryDirectory" => Path.GetTempPath(),
            "CancellationToken" => new CancellationToken(canceled: true),
            _ => throw new ArgumentException($"{name} is new. Have the detectors honour or refuse it, and give it a value here."),
        };

    /// <summary>The detector as JSON.</summary>
    private static string Fit(bool isTable, AnomalyOptions options)
    {
        IEnumerable<double> weights = Numbers.Select((_, row) => 1.0 + row % 2);
        return isTable
            ? TableMixture
                .FitDetector(
                    new(["X"], Numbers.Select(row => new object[] { row })) { Weights = weights },
                    (TableAnomalyOptions)options
                )
                .ToJson()
            : GaussianMixture.FitDetector(new TrainingData(Numbers) { Weights = weights }, options).ToJson();
    }

    private sealed class Recorder : IProgress<MixtureProgress>
    {
        public List<MixtureProgress> Steps { get; } = [];

        public void Report(MixtureProgress value) => Steps.Add(value);
    }
}

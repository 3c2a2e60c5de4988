using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>
/// ONNX Runtime against Transform. These run alone: a garbage collection on another thread can crash the process while
/// ML.NET opens a session, probably because nothing keeps its options alive.
/// </summary>
[CollectionDefinition(nameof(OnnxTests), DisableParallelization = true)]
[Collection(nameof(OnnxTests))]
public sealed class OnnxTests : IDisposable
{
    private static readonly double[][] Rows = RandomModel(3, 3, 4, seed: 1).Sample(400, seed: 1);
    private static readonly double[][] Queries = [.. Rows[..50], [2000, 0, 0], [-1e6, 1e6, 5], [1e15, 2e15, -3e15]];

    private readonly MLContext _context = new(seed: 1);
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();
    private readonly List<IDisposable> _sessions = [];

    public void Dispose()
    {
        _sessions.ForEach(session => session.Dispose());
        _folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData(CovarianceType.Full, 3)]
    [InlineData(CovarianceType.Diagonal, 3)]
    [InlineData(CovarianceType.Spherical, 1)]
    [InlineData(CovarianceType.Factor, 3)]
    [InlineData(CovarianceType.TiedFactor, 2)]
    public void ClusteringAgrees(CovarianceType structure, int clusters)
    {
        var options = new GaussianMixtureTrainer.Options
        {
            Covariance = structure,
            NumberOfClusters = clusters,
            ImputedFeaturesColumnName = "Filled",
        };
        var model = _context
            .Transforms.NormalizeMinMax("Features")
            .Append(_context.Clustering.Trainers.GaussianMixture(options))
            .Fit(_context.View(Rows));
        IDataView queries = _context.View([.. Queries, [1e30, 0, 0]]),
            exported = Run(model, queries);

        Assert.All(["PredictedLabel", "Score", "Probabilities", "LogDensity", "Filled"], column =>
            Near(Numbers(model.Transform(queries), column), Numbers(exported, column), 1e-5)
        );
    }

    [Theory]
    [InlineData("Features", null)]
    [InlineData("Label", null)]
    [InlineData("Features", 2)]
    public void AnomalyScoringAgrees(string features, int? factors)
    {
        IDataView View(double[][] rows) => _context.View(rows, (input, _) => input.Label = input.Features[0]);
        var model = _context
            .AnomalyDetection.Trainers.GaussianMixture(
                new()
                {
                    FeatureColumnName = features,
                    Contamination = 0.2,
                    NumberOfFactors = factors,
                }
            )
            .Fit(View(Rows));
        IDataView expected = model.Transform(View(Queries)),
            actual = Run(model, View(Queries));

        Assert.All(["Score", "PredictedLabel", "TailProbability", "FeatureContributions"], column =>
            Near(Numbers(expected, column), Numbers(actual, column), 1e-4)
        );
    }

    [Fact]
    public void AGraphGivesNaNForARowWithAMissingValueOrAnInfinity()
    {
        IDataView odd = _context.View([
            [double.NaN, 0, 0],
            [0, double.PositiveInfinity, 0],
        ]);
        IDataView clustered = Run(_context.Clustering.Trainers.GaussianMixture().Fit(_context.View(Rows)), odd);
        IDataView judged = Run(_context.AnomalyDetection.Trainers.GaussianMixture().Fit(_context.View(Rows)), odd);

        Assert.Equal([0, 0, 1, 1], [.. Numbers(clustered, "PredictedLabel"), .. Numbers(judged, "PredictedLabel")]);
        Assert.All(
            [.. Numbers(clustered, "Probabilities"), .. Numbers(clustered, "LogDensity"), .. Numbers(judged, "Score")],
            value => Assert.Equal(double.NaN, value)
        );
    }

    [Theory]
    [InlineData("parameters")]
    [InlineData("shape")]
    [InlineData("mixture.Cast.1")]
    [InlineData("mixture.integers.2")]
    public void NoColumnIsHiddenByTheGraphsOwnNames(string name)
    {
        IDataView raw = _context.View(Rows, (input, i) => input.Weight = i),
            data = _context.Transforms.CopyColumns(name, "Weight").Fit(raw).Transform(raw);
        var model = _context
            .Clustering.Trainers.GaussianMixture()
            .Append(_context.AnomalyDetection.Trainers.GaussianMixture())
            .Append(_context.Transforms.CopyColumns("After", name))
            .Fit(data);
        IDataView exported = Run(model, data);

        Assert.All([name, "After", "LogDensity", "TailProbability"], column =>
            Near(Numbers(model.Transform(data), column), Numbers(exported, column), 1e-4)
        );
    }

    [Fact]
    public void ComponentsOfEveryFormAgreeInOneModel()
    {
        GaussianComponent Analyser(int factors) => RandomAnalysers(10, 3, factors, 2, seed: 1).Components[0];

        var model = _context.Clustering.CreateTransformer(
            Model(
                Gaussian(0.3, [0, 0, 0], 1, 2, 3),
                Gaussian(0.3, [1, 0, 2], 2, 1, 0, 1, 2, 0, 0, 0, 1),
                Gaussian(0, [5, 5, 5], 1),
                Analyser(1),
                Gaussian(0.2, [-2, 1, 0], 4),
                Analyser(2)
            )
        );

        Agree(model, _context.View(Rows));
    }

    [Theory]
    [InlineData(CovarianceType.Full, false, "text")]
    [InlineData(CovarianceType.Full, true, "key")]
    [InlineData(CovarianceType.Diagonal, true, "one-hot")]
    [InlineData(CovarianceType.Factor, false, "text")]
    public void ATableAgreesWithItsMissingValuesPointMassesAndUnseenLevels(CovarianceType structure, bool hasTails, string region)
    {
        IEstimator<ITransformer> trainer = _context.Clustering.Trainers.Mixture(
            new MixtureTrainer.Options
            {
                InputColumnNames = CustomerColumns,
                NumberOfClusters = 3,
                Covariance = structure,
                HeavyTails = hasTails,
            }
        );
        ITransformer model = (
            region switch
            {
                "key" => _context.Transforms.Conversion.MapValueToKey("Region").Append(trainer),
                "one-hot" => _context.Transforms.Categorical.OneHotEncoding("Region").Append(trainer),
                _ => trainer,
            }
        ).Fit(Customer.View(_context));
        Customer[] queries = [.. Customer.All(seed: 2, missing: 0.3).Where((_, row) => row % 5 == 0)];
        (queries[0].Region, queries[1].Rating, queries[2].Income, queries[3].Age) = ("Abroad", 9, -5000, 1e6f);

        Agree(model, _context.Data.LoadFromEnumerable(queries));
    }

    /// <summary>The last query has values that some blocks cannot take, and then neither side scores it.</summary>
    [Theory]
    [MemberData(nameof(BlockExample.Names), MemberType = typeof(BlockExample))]
    public void EveryBlockAgrees(string block)
    {
        var example = BlockExample.Of(block);
        MixtureTransformer model = _context.Clustering.CreateTransformer(example.Fit);
        double[][] rows = [.. example.Rows.Where((_, i) => i % 10 == 0), [double.NaN, double.NaN], [0, 900], [-1, 0.5]];
        IDataView queries = _context.Data.LoadFromEnumerable(rows.Select(row => new Pair(row[0], row[1]))),
            exported = Run(model, queries);

        Assert.Equal(Numbers(model.Transform(queries), "PredictedLabel"), Numbers(exported, "PredictedLabel"));
        Agree(model, _context.Data.TakeRows(queries, rows.Length - 1));
    }

    [Fact]
    public void ATableOfLevelsAloneAgreesWithItsPool()
    {
        Customer[] rows = Customer.All();
        foreach (var (row, customer) in rows.Index())
            customer.Segment = $"town {row * row % 199}";
        IDataView data = _context.Data.LoadFromEnumerable(rows);
        var options = new MixtureTrainer.Options
        {
            InputColumnNames = ["Segment", "Rating", "Region", "Member"],
            NumberOfClusters = 3,
        };

        Agree(_context.Clustering.Trainers.Mixture(options).Fit(data), data);

        options.ImputedColumnSuffix = "Filled";
        Fails<NotSupportedException>(
            () => Run(_context.Clustering.Trainers.Mixture(options).Fit(data), data),
            "ImputedColumnSuffix"
        );
    }

    [Fact]
    public void ClustersOfSeveralComponentsAgree()
    {
        double[][] rows = [.. ShapeSamples.Moons(Runs(200, 200)).Select(row => row.Cast<double>().ToArray())];
        MixtureTransformer model = _context.Clustering.Trainers.Mixture(["Features"]).Fit(_context.View(rows));
        IDataView queries = _context.View([.. rows, [0.5, double.NaN], [300, -200]]);

        Assert.True(model.Report is { NumberOfClusters: 2, NumberOfComponents: > 3 });
        Agree(model, queries);
        Agree(model.WithNumberOfClusters(1), queries);
    }

    [Fact]
    public void AWideTableScoresWholeRowsAndMarksThoseWithMissingValues()
    {
        double[][] rows = RandomModel(2, 40, 8, seed: 1).Sample(300, seed: 1);
        ITransformer model = _context
            .Clustering.Trainers.Mixture(
                new MixtureTrainer.Options
                {
                    InputColumnNames = ["Features"],
                    NumberOfClusters = 2,
                    Covariance = CovarianceType.Tied,
                }
            )
            .Fit(_context.View(rows));

        Agree(model, _context.View(rows));
        Assert.Equal(
            [double.NaN],
            Numbers(
                Run(
                    model,
                    _context.View([
                        [double.NaN, .. rows[0][1..]],
                    ])
                ),
                "LogDensity"
            )
        );
    }

    [Fact]
    public void LevelsThatItsTextCannotTellApartAreRefused()
    {
        string[] levels = ["Great \uD83D", "Great \uD83E", "Poor"];
        IDataView data = _context.Data.LoadFromEnumerable(Iris.Select((row, i) => new Named(row[0], levels[i / 50])));
        var model = _context.Clustering.Trainers.Mixture(["Size", "Name"], numberOfClusters: 3).Fit(data);

        string message = Assert.Throws<NotSupportedException>(() => Run(model, data)).Message;

        Assert.Contains(@"'Great \uD83D', 'Great \uD83E' of 'Name'", message, StringComparison.Ordinal);
    }

    /// <summary>A key that the hash did not see in training stands for no text, so it is missing.</summary>
    [Fact]
    public void KeysOfWhichFewHaveValuesAgree()
    {
        Named[] rows = [.. Iris.Select((row, i) => new Named(row[0], $"Kind {i / 50}"))];
        IDataView data = _context.Data.LoadFromEnumerable(rows);
        var hash = _context.Transforms.Conversion.Hash("Name", numberOfBits: 29, maximumNumberOfInverts: 1).Fit(data);
        var model = _context.Clustering.Trainers.Mixture(["Size", "Name"], numberOfClusters: 3).Fit(hash.Transform(data));

        IDataView queries = _context.Data.LoadFromEnumerable([.. rows, new Named(5, "New"), new Named(5, "")]);

        Agree(new TransformerChain<ITransformer>(hash, model), queries);
    }

    private void Agree(ITransformer model, IDataView queries)
    {
        IDataView exported = Run(model, queries);
        Assert.All(["PredictedLabel", "Score", "Probabilities", "LogDensity"], column =>
            Near(Numbers(model.Transform(queries), column), Numbers(exported, column), 1e-5)
        );
    }

    private double[] Numbers(IDataView view, string column)
    {
        if (view.Schema[column].Type is KeyDataViewType)
            return [.. view.GetColumn<uint>(column).Select(key => (double)key)];

        view = _context.Transforms.Conversion.ConvertType(column, outputKind: DataKind.Double).Fit(view).Transform(view);
        return view.Schema[column].Type is VectorDataViewType
            ? [.. view.GetColumn<double[]>(column).SelectMany(values => values)]
            : [.. view.GetColumn<double>(column)];
    }

    private IDataView Run(ITransformer model, IDataView data)
    {
        // A stream would be copied to a file with a random extension, and ONNX Runtime takes ".ort" for another format.
        string path = Path.Combine(_folder.FullName, $"{_sessions.Count}.onnx");
        using (FileStream graph = File.Create(path))
            _context.Model.ConvertToOnnx(model, data, graph);
        var session = _context.Transforms.ApplyOnnxModel(path).Fit(data);
        _sessions.Add(session);
        return session.Transform(data);
    }

    private sealed record Pair(double A, double B);

    private sealed record Named(double Size, string Name);
}

using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Tests;

/// <summary>The manual's C#. Each region appears in it word for word, which <see cref="DriftTests"/> checks.</summary>
public sealed class ManualTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;
    private readonly MLContext mlContext = new(seed: 1);
    private readonly double[][] rows = Csv("penguins.csv");
    private readonly IDataView data;

    public ManualTests() => data = mlContext.Data.LoadFromTextFile(
        Path.Combine(Root, "data", "penguins.csv"),
        new TextLoader.Options { Columns = [new("Species", DataKind.String, 0), new("Features", DataKind.Single, 2, 5)], Separators = [','], HasHeader = true, MissingRealsAsNaNs = true });

    [Fact]
    public void Readme()
    {
        var (csvPath, modelPath) = (Path.Combine(Root, "data", "iris.csv"), Path.Combine(_folder, "model.zip"));

        #region readme
        var mlContext = new MLContext(seed: 1);
        IDataView data = mlContext.Data.LoadFromTextFile(
            csvPath, [new TextLoader.Column("Features", DataKind.Single, 0, 3)], ',', hasHeader: true);

        var model = mlContext.Clustering.Trainers.GaussianMixture().Fit(data);
        Console.WriteLine(model.Report);  // the number of clusters and the structure that it chose
        Console.WriteLine(model);         // each cluster's size, and what sets it apart

        IDataView scored = model.Transform(data);
        float[] probabilities = scored.GetColumn<float[]>("Probabilities").First();
        mlContext.Model.Save(model, data.Schema, modelPath);
        #endregion

        Near([0, 1], probabilities.Select(probability => (double)probability), 1e-6);
    }

    [Fact]
    public void Clustering()
    {
        #region pipeline
        var model = mlContext.Clustering.Trainers.GaussianMixture(numberOfClusters: 3).Fit(data);
        IDataView scored = model.Transform(data);
        ClusteringMetrics metrics = mlContext.Clustering.Evaluate(scored);
        GaussianComponent largest = model.Model.Components[0];
        #endregion

        Assert.InRange(metrics.AverageDistance, 14, 16);
        Assert.InRange(largest.Weight, 0.4, 0.5);
    }

    [Fact]
    public void Explaining()
    {
        var (model, path) = (mlContext.Clustering.Trainers.GaussianMixture(numberOfClusters: 3).Fit(data), Path.Combine(_folder, "clusters.html"));

        #region profile
        MixtureProfile profile = model.Profile();
        ClusterTrait leading = profile.Clusters[0].Traits[0];
        string mostTelling = profile.Features[0].Feature;
        #endregion

        #region bootstrap
        MixtureBootstrap bootstrap = model.Bootstrap(data, new BootstrapOptions { Seed = 1 });
        ParameterEstimate weight = bootstrap.Clusters[0].Weight;  // Value, StandardError, Low and High
        double stability = bootstrap.Clusters[0].Stability;
        #endregion

        #region page
        MixturePage.Save(path, model, data, bootstrap, title: "Palmer penguins");
        #endregion

        #region warnings
        bool isAtLimit = model.Report.WarningDetails.Any(warning => warning.Kind == WarningKind.ClusterLimit);
        #endregion

        string manual = File.ReadAllText(Path.Combine(Root, "docs", "explaining.md"));
        Assert.All($"{profile.Clusters[0]}".Split(Environment.NewLine), line => Assert.Contains(line, manual, StringComparison.Ordinal));
        Assert.Equal(("bill_length_mm", "flipper_length_mm", false), (leading.Feature, mostTelling, isAtLimit));
        Near([0.027, 0.98], [weight.StandardError, stability], 0.02);
        Assert.Contains("<h1>Palmer penguins</h1>", File.ReadAllText(path), StringComparison.Ordinal);
    }

    [Fact]
    public void WithOptions()
    {
        #region table-options
        var trainer = mlContext.Clustering.Trainers.Mixture(new MixtureTrainer.Options
        {
            InputColumnNames = ["Species", "Features"],
            MaximumNumberOfClusters = 3,
        });
        #endregion

        #region anomaly-options
        var detector = mlContext.AnomalyDetection.Trainers.GaussianMixture(
            new GaussianMixtureAnomalyTrainer.Options { Contamination = 0.03, ReasonsColumnName = "Why" });
        #endregion

        #region table-anomaly-options
        var tableDetector = mlContext.AnomalyDetection.Trainers.Mixture(
            new MixtureAnomalyTrainer.Options { InputColumnNames = ["Species", "Features"], ReasonsColumnName = "Why" });
        #endregion

        Assert.Equal(3, trainer.Fit(data).Model.NumberOfClusters);
        Assert.All(new ITransformer[] { detector.Fit(data), tableDetector.Fit(data) }, model =>
            Assert.Contains(model.Transform(data).GetColumn<string>("Why"), why => why.Contains("expected", StringComparison.Ordinal)));
    }

    [Fact]
    public void Table()
    {
        object?[][] customers = Customers();

        #region table
        var table = new TableData(["Age", "Income", "Spend", "Bonus", "Rating", "Region", "Member"], customers);
        var (model, report) = TableMixture.Fit(table, new TableOptions { NumberOfClusters = 3 });

        object?[] row = [70, null, 400, 0, 5, null, true];
        int cluster = model.Predict(row);
        object?[] filled = model.Impute(row);
        object?[][] madeUp = model.Sample(1000, seed: 1);
        #endregion

        #region table-detector
        MixtureDetector detector = TableMixture.FitDetector(table);
        AnomalyReason why = detector.Reasons([70, null, 400, 0, 5, "Mars", true])[0];
        #endregion

        Assert.Equal("Region", why.Feature);
        Assert.Equal((2, "E", 1000, 600), (cluster, filled[5], madeUp.Length, report.RowCount));
    }

    [Fact]
    public void Shapes()
    {
        object?[][] rings = ShapeSamples.Rings(Runs(300, 400));

        #region shapes
        MixtureModel model = TableMixture.Fit(new TableData(["x", "y"], rings)).Model;
        double[] probabilities = model.Posteriors([0.0, 1.5]); // one for each ring
        MixtureModel arcs = model.WithNumberOfClusters(5); // nothing is refitted
        #endregion

        Assert.Equal((2, 5), (probabilities.Length, arcs.NumberOfClusters));
    }

    [Fact]
    public void Factors()
    {
        #region factors
        GaussianMixtureModel model = GaussianMixture.Fit(rows, new MixtureOptions
        {
            Covariance = CovarianceType.Factor,
            NumberOfFactors = 2,
            FactorNoise = CovarianceType.Diagonal,
        }).Model;
        GaussianComponent first = model.Components[0];
        var (loadings, noise) = (first.Loadings!, first.NoiseVariances!);  // features × factors, and one for each feature
        #endregion

        Near(first.Covariance.Diagonal(), loadings.PointwisePower(2).RowSums() + noise, 1e-12);
    }

    [Fact]
    public void WithoutMLNet()
    {
        #region core
        var (model, report) = GaussianMixture.Fit(rows, new MixtureOptions { NumberOfClusters = 3 });
        double[] posteriors = model.Posteriors([47.5, 15.0, 218, 5100]);
        int[] clusters = model.Predict(rows);
        var (madeUp, sources) = model.SampleWithClusters(1000, seed: 1);
        #endregion

        #region conditional
        // Body mass (feature 3) given flipper length (feature 2), whatever the bill.
        GaussianMixtureModel mass = model.Marginal(2, 3).Conditional([0], [218]);
        var (estimate, deviation) = (mass.Mean[0], Math.Sqrt(mass.Variances[0]));
        #endregion

        #region plot
        ScottPlot.Plot plot = MixturePlots.Clusters(model, rows, x: 0, y: 1);
        plot.Title("Palmer penguins");
        byte[] png = plot.GetImageBytes(720, 400, ScottPlot.ImageFormat.Png);  // or SavePng, SaveSvg
        #endregion

        Assert.Equal((true, 1, 1000), (report.Converged, Vectors.IndexOfMax(posteriors), madeUp.Length));
        Assert.Equal((342, 3), (clusters.Length, sources.Distinct().Count()));
        Near([5100, 330], [estimate, deviation], 0.15);
        Assert.NotEmpty(png);
    }

    [Fact]
    public void KnownLabels()
    {
        #region labels
        var pipeline = mlContext.Transforms.Conversion.MapValueToKey("Known", "Species")
            .Append(mlContext.Clustering.Trainers.GaussianMixture(new GaussianMixtureTrainer.Options
            {
                LabelColumnName = "Known",
                ImputedFeaturesColumnName = "Filled",
            }))
            .Append(mlContext.Transforms.Conversion.MapKeyToValue("PredictedSpecies", "PredictedLabel"));
        #endregion

        Assert.InRange(pipeline.Fit(data).Transform(data).GetColumn<string>("PredictedSpecies").Zip(data.GetColumn<string>("Species")).Count(pair => pair.First == pair.Second), 335, 344);
    }

    [Fact]
    public void FixedParameters()
    {
        GaussianMixtureModel known = GaussianMixture.Fit(rows[..300], new() { NumberOfClusters = 3 }).Model;

        #region fixed
        MixtureFit fit = GaussianMixture.Fit(rows, new MixtureOptions
        {
            InitialModel = known,
            FixedParameters = new Dictionary<int, ComponentParameters>
            {
                [0] = ComponentParameters.Mean | ComponentParameters.Covariance,
            },
        });
        #endregion

        Assert.Equal(known.Components[0].Mean, fit.Model.Components[0].Mean);
    }

    [Fact]
    public void Anomalies()
    {
        #region anomalies
        var model = mlContext.AnomalyDetection.Trainers.GaussianMixture(contamination: 0.02).Fit(data);

        // Without refitting. The second form finds the detector inside any fitted or loaded pipeline.
        var stricter = model.WithContamination(0.005);
        ITransformer looser = mlContext.AnomalyDetection.ChangeModelThreshold(model, threshold: 1.5);
        #endregion

        #region detector
        GaussianMixtureDetector detector = GaussianMixture.FitDetector(rows);
        bool odd = detector.IsAnomaly([47.5, 21.0, 218, 5100]);

        var loaded = GaussianMixtureDetector.FromJson(detector.ToJson());
        var transformer = mlContext.AnomalyDetection.CreateTransformer(loaded);
        #endregion

        int[] flagged = [.. new[] { stricter.Transform(data), model.Transform(data), looser.Transform(data) }.Select(view => view.GetColumn<bool>("PredictedLabel").Count(flag => flag))];
        Assert.Equal(flagged.Distinct().Order(), flagged);
        Assert.Equal((true, (float)detector.Threshold), (odd, transformer.Threshold));
    }

    [Fact]
    public void Choosing()
    {
        #region choosing
        MixtureReport report = GaussianMixture.Fit(rows, new MixtureOptions
        {
            MaximumNumberOfClusters = 10,
            Criterion = SelectionCriterion.Icl,
        }).Report;
        foreach (MixtureCandidate candidate in report.Candidates.Take(5))
            Console.WriteLine(candidate);
        #endregion

        Assert.InRange(report.NumberOfClusters, 2, 3);
    }

    [Fact]
    public void Updating()
    {
        var (model, batch) = (mlContext.Clustering.Trainers.GaussianMixture().Fit(data), mlContext.Data.TakeRows(data, 100));

        #region update
        GaussianMixtureTransformer updated = model.Update(batch, forgetting: 0.1);
        #endregion

        Assert.Equal(100, updated.Report.RowCount);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Saving(bool isChain)
    {
        var (path, trainer) = (Path.Combine(_folder, "model.zip"), mlContext.Clustering.Trainers.GaussianMixture());
        IEstimator<ITransformer> pipeline = isChain ? mlContext.Transforms.NormalizeMinMax("Features").Append(trainer) : trainer;

        #region save
        mlContext.Model.Save(pipeline.Fit(data), data.Schema, path);

        ITransformer loaded = mlContext.Model.Load(path, out _);
        var steps = loaded as IEnumerable<ITransformer> ?? [loaded];  // a chain, or one transformer
        GaussianMixtureTransformer mixture = steps.OfType<GaussianMixtureTransformer>().Single();
        Console.WriteLine(mixture.Report);
        #endregion

        #region json
        string json = mixture.Model.ToJson();
        GaussianMixtureModel model = GaussianMixtureModel.FromJson(json);
        var transformer = mlContext.Clustering.CreateTransformer(model);
        #endregion

        #region onnx
        using var onnx = new MemoryStream();
        mlContext.Model.ConvertToOnnx(loaded, data, onnx);
        #endregion

        Assert.Equal(mixture.Transform(data).GetColumn<float>("LogDensity"), transformer.Transform(data).GetColumn<float>("LogDensity"));
        Assert.InRange(onnx.Length, 1000, 20_000);
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);
}

using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed class AnomalyPipelineTests
{
    private static readonly double[][] Rows = Views.Rounded([.. ThreeBlobs(), .. Blobs(2, (6, [30, -30], 5))]);

    private readonly MLContext _context = new(seed: 1);

    private IDataView Data => _context.View(Rows, (input, i) => input.Label = i < 300 ? 0 : 1);

    [Fact]
    public void TheColumnsAndTheEngineHoldWhatTheDetectorSays()
    {
        var model = _context.AnomalyDetection.Trainers.GaussianMixture(contamination: 0.05).Fit(Data);
        using var engine = _context.Model.CreatePredictionEngine<Input, Judged>(model, Data.Schema);
        var detector = model.Detector;

        foreach (var (output, row) in _context.Read<Judged>(model.Transform(Data)).Zip(Rows))
        {
            Near(
                [
                    detector.Score(row),
                    output.Score > model.Threshold ? 1 : 0,
                    detector.TailProbability(row),
                    .. detector.FeatureContributions(row),
                ],
                output.Numbers(),
                1e-6
            );
            Assert.Equal(output.Numbers(), engine.Predict(new Input { Features = Views.Singles(row) }).Numbers());
        }

        Assert.True(engine.Predict(new Input { Features = [0, float.PositiveInfinity] }).PredictedLabel);
        Near(1, _context.AnomalyDetection.Evaluate(model.Transform(Data)).AreaUnderRocCurve, 1e-9);
    }

    [Fact]
    public void ContributionsCarryTheFeaturesNames()
    {
        IDataView named = _context.Transforms.Concatenate("Features", "Weight", "Label").Fit(Data).Transform(Data);
        var trainer = _context.AnomalyDetection.Trainers.GaussianMixture();

        Views.KeepsItsPromise(trainer, Data);
        Views.KeepsItsPromise(trainer, named);
        Assert.Equal(
            ["Weight", "Label"],
            InputColumns.FeatureNames(trainer.Fit(named).GetOutputSchema(named.Schema)["FeatureContributions"])!
        );
    }

    [Fact]
    public void TheThresholdCanBeChangedInALoadedPipelineAndIsSaved()
    {
        var pipeline = _context
            .Transforms.NormalizeMinMax("Features")
            .Append(_context.AnomalyDetection.Trainers.GaussianMixture())
            .Append(_context.Transforms.DropColumns("Name"));
        ITransformer loaded = Views.Load(_context.Save(pipeline.Fit(Data), Data.Schema));
        int Flagged(ITransformer model) =>
            Views
                .Load(_context.Save(model, Data.Schema))
                .Transform(Data)
                .GetColumn<bool>("PredictedLabel")
                .Count(flagged => flagged);

        Assert.Equal(6, Flagged(loaded));
        Assert.Equal(306, Flagged(_context.AnomalyDetection.ChangeModelThreshold(loaded, -1000)));
        Assert.InRange(Flagged(_context.AnomalyDetection.ChangeModelContamination(loaded, 0.2)), 40, 65);
        Fails<ArgumentException>(
            () => _context.AnomalyDetection.ChangeModelThreshold(new TransformerChain<ITransformer>(), 1),
            "0 mixture detectors"
        );
    }

    [Fact]
    public void ATablesColumnsHoldWhatItsDetectorSaysAfterSavingToo()
    {
        IDataView data = Customer.View(_context);
        var trainer = _context.AnomalyDetection.Trainers.Mixture(
            new MixtureAnomalyTrainer.Options
            {
                InputColumnNames = CustomerColumns,
                ReasonsColumnName = "Why",
                Contamination = 0.05,
            }
        );
        Customer[] queries = Customer.All(seed: 5)[..40];
        queries[0].Region = "Moon";
        IDataView fresh = _context.Data.LoadFromEnumerable(queries);

        MixtureAnomalyTransformer model = trainer.Fit(data);

        MixtureDetector detector = model.Detector;
        ITransformer loaded = Views.Load(_context.Save(model, data.Schema));
        using var engine = _context.Model.CreatePredictionEngine<Customer, Judged>(loaded);
        Views.KeepsItsPromise(trainer, data);
        foreach (
            var (output, query) in _context
                .Read<Judged>(_context.AnomalyDetection.CreateTransformer(detector).Transform(fresh))
                .Zip(queries)
        )
        {
            object?[] row = query.Cells();
            Near(
                [
                    detector.Score(row),
                    detector.IsAnomaly(row) ? 1 : 0,
                    detector.TailProbability(row),
                    .. detector.FeatureContributions(row),
                ],
                output.Numbers(),
                1e-6
            );
            Assert.Equal(output.Numbers(), engine.Predict(query).Numbers());
        }

        string[] reasons = [.. loaded.Transform(fresh).GetColumn<string>("Why")];
        Assert.StartsWith("Region is 'Moon', expected 'N'", reasons[0], StringComparison.Ordinal);
        Assert.Equal(
            queries.Select(query => detector.IsAnomaly(query.Cells())),
            reasons.Select(reason => !string.IsNullOrEmpty(reason))
        );
        Assert.Equal(CustomerColumns, InputColumns.FeatureNames(loaded.GetOutputSchema(data.Schema)["FeatureContributions"])!);
        Assert.Equal(
            model.WithContamination(0.2).Threshold,
            ((MixtureAnomalyTransformer)_context.AnomalyDetection.ChangeModelContamination(loaded, 0.2)).Threshold
        );
        Fails<ArgumentOutOfRangeException>(() => model.Transform(Data), "'Age'");
    }

    [Fact]
    public void ACoreGaussianDetectorBecomesATransformerWithReasons()
    {
        var detector = GaussianMixture.FitDetector(new TrainingData(Rows) { FeatureNames = ["East", "North"] });

        var model = _context.AnomalyDetection.CreateTransformer(detector, new() { ReasonsColumnName = "Why" });

        IDataView scored = Views
            .Load(_context.Save(model, Data.Schema))
            .Transform(
                _context.View([
                    [0, 0],
                    [0, 70],
                ])
            );
        Near(
            [detector.Score([0, 0]), detector.Score([0, 70])],
            scored.GetColumn<float>("Score").Select(score => (double)score),
            1e-6
        );
        Assert.Matches("^;North is 70, expected [-0-9.]+ to [0-9.]+", string.Join(';', scored.GetColumn<string>("Why")));
    }
}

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
            "0 Gaussian mixture detectors"
        );
    }
}

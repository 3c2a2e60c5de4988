using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.ML;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Tests;

public sealed class ClusteringPipelineTests
{
    private static readonly double[][] Rows = Views.Rounded(ThreeBlobs());
    private static readonly int[] Truth = Runs(120, 100, 80);

    private readonly MLContext _context = new(seed: 1);

    private IDataView Data =>
        _context.View(Rows, (input, i) => (input.Label, input.Name) = (Truth[i], "cab"[Truth[i]].ToString()));

    [Fact]
    public void TheColumnsHoldWhatTheModelSays()
    {
        var model = _context.Clustering.Trainers.GaussianMixture().Fit(Data);
        double[][] rows = [.. Rows, [float.NaN, 1]];

        foreach (var (output, row) in _context.Read<Clustered>(model.Transform(_context.View(rows))).Zip(rows))
        {
            var components = model.Model.Components;
            double[] posteriors = Naive.Posteriors(components, row);
            double[] expected =
            [
                Vectors.IndexOfMax(posteriors) + 1,
                Naive.LogDensity(components, row),
                .. components.Select(each => -Naive.LogTerm(each, row)),
                .. posteriors,
            ];
            Near(expected, output.Numbers(), 1e-6);
        }
    }

    [Fact]
    public void FarRowsAreFiniteAndInfiniteOnesUnlabelled()
    {
        Clustered[] outputs = _context.Read<Clustered>(
            _context
                .Clustering.CreateTransformer(StartAt([0], [4]))
                .Transform(
                    _context.View([
                        [2000],
                        [1e30],
                        [double.PositiveInfinity],
                    ])
                )
        );

        Assert.Equal((2u, 0u), (outputs[0].PredictedLabel, outputs[2].PredictedLabel));
        Assert.All(outputs[..2].SelectMany(output => output.Numbers()), value => Assert.True(double.IsFinite(value)));
        Near(1, outputs[1].Probabilities.Sum(), 1e-6);
    }

    [Fact]
    public void MoreComponentsThanFitOneVectorAreWrittenAlike()
    {
        var model = StartAt([.. Enumerable.Range(0, 19).Select(j => new double[] { j })]);

        Clustered[] outputs = _context.Read<Clustered>(
            _context
                .Clustering.CreateTransformer(model)
                .Transform(
                    _context.View([
                        [3.25],
                        [1e30],
                        [double.PositiveInfinity],
                    ])
                )
        );

        Near(
            model.Components.Select(each => -Naive.LogTerm(each, [3.25])),
            outputs[0].Score.Select(score => (double)score),
            1e-6
        );
        Assert.Equal(Enumerable.Repeat(float.MaxValue, 19), outputs[1].Score);
        Assert.Equal(Enumerable.Repeat(float.NaN, 19), outputs[2].Score);
    }

    [Fact]
    public void ThePromisedSchemaIsDeliveredWithTheAnnotationsOfKMeans()
    {
        IDataView keyed = _context.Transforms.Conversion.MapValueToKey("Key", "Name").Fit(Data).Transform(Data);
        static string[] Annotations(DataViewSchema.Column column) =>
            [
                column.Type.ToString()!,
                .. column.Annotations.Schema.Select(annotation => $"{annotation.Name} {annotation.Type}").Order(),
            ];

        Views.KeepsItsPromise(_context.Clustering.Trainers.GaussianMixture(), Data);
        Views.KeepsItsPromise(
            _context.Clustering.Trainers.GaussianMixture(
                new GaussianMixtureTrainer.Options { LabelColumnName = "Key", ImputedFeaturesColumnName = "Features" }
            ),
            keyed
        );
        var (ours, theirs) = (
            _context.Clustering.Trainers.GaussianMixture().Fit(Data).GetOutputSchema(Data.Schema),
            _context.Clustering.Trainers.KMeans(numberOfClusters: 3).Fit(Data).GetOutputSchema(Data.Schema)
        );
        Assert.Equal(Annotations(theirs["Score"]), Annotations(ours["Score"]));
        Assert.Equal(Annotations(theirs["PredictedLabel"]), Annotations(ours["PredictedLabel"]));
        Assert.True(ours["Probabilities"].HasSlotNames());
    }

    [Fact]
    public void EvaluateCrossValidateAndPreviewWork()
    {
        var pipeline = _context
            .Transforms.NormalizeMeanVariance("Features")
            .Append(_context.Clustering.Trainers.GaussianMixture(numberOfClusters: 3));

        Near(
            1,
            _context
                .Clustering.Evaluate(pipeline.Fit(Data).Transform(Data), "Label", featureColumnName: "Features")
                .NormalizedMutualInformation,
            1e-9
        );
        Assert.All(_context.Clustering.CrossValidate(Data, pipeline, 3, "Label"), fold =>
            Near(1, fold.Metrics.NormalizedMutualInformation, 1e-9)
        );
        Assert.Contains(pipeline.Preview(Data, 5).ColumnView, column =>
            column.Column.Name == "LogDensity" && column.Values.Length == 5
        );
    }

    [Fact]
    public void TwoMixturesFitInOnePipelineAndFeedWhatFollows()
    {
        var second = new GaussianMixtureTrainer.Options
        {
            FeatureColumnName = "LogDensity",
            NumberOfClusters = 2,
            PredictedLabelColumnName = "Label2",
            ScoreColumnName = "Score2",
            ProbabilitiesColumnName = "Probabilities2",
            LogDensityColumnName = "LogDensity2",
        };
        var pipeline = _context
            .Clustering.Trainers.GaussianMixture()
            .Append(_context.Clustering.Trainers.GaussianMixture(second))
            .Append(_context.Transforms.Concatenate("Both", "Probabilities", "Probabilities2"));

        float[] both = Views
            .Load(_context.Save(pipeline.Fit(Data), Data.Schema))
            .Transform(Data)
            .GetColumn<float[]>("Both")
            .First();

        Assert.Equal(5, both.Length);
        Near(2, both.Sum(), 1e-6);
    }

    [Theory]
    [InlineData("Name", new[] { "c", "a", "b" })]
    [InlineData("Label", new[] { "0", "1", "2" })]
    public void KnownLabelsComeBackThroughMapKeyToValue(string column, string[] expected)
    {
        IDataView few = _context.View(Rows, (input, i) =>
            (input.Label, input.Name) = i % 50 == 0 ? (Truth[i], "cab"[Truth[i]].ToString()) : (float.NaN, "")
        );
        var pipeline = _context
            .Transforms.Conversion.MapValueToKey(
                "Key",
                column,
                keyOrdinality: Microsoft.ML.Transforms.ValueToKeyMappingEstimator.KeyOrdinality.ByValue
            )
            .Append(_context.Clustering.Trainers.GaussianMixture(new GaussianMixtureTrainer.Options { LabelColumnName = "Key" }))
            .Append(_context.Transforms.Conversion.MapKeyToValue("Predicted", "PredictedLabel"))
            .Append(_context.Transforms.Conversion.ConvertType("Predicted", outputKind: DataKind.String));

        Assert.Equal(
            Truth.Select(label => expected[label]),
            Views.Load(_context.Save(pipeline.Fit(few), few.Schema)).Transform(few).GetColumn<string>("Predicted")
        );
    }

    [Fact]
    public void TheInputIsReadOnceAndTransformIsLazy()
    {
        int reads = 0,
            featureReads = 0;
        IDataView counted = _context.View(Rows, (_, _) => reads++);
        var model = _context.Clustering.Trainers.GaussianMixture(exampleWeightColumnName: "Weight").Fit(counted);
        Assert.Equal(300, reads);

        IDataView made = _context
            .Transforms.CustomMapping<Input, FeaturesOnly>(
                (_, _) => Interlocked.Increment(ref featureReads),
                null,
                outputSchemaDefinition: Views.SchemaOf<FeaturesOnly>(2)
            )
            .Fit(counted)
            .Transform(counted);
        IDataView output = model.Transform(made);
        Assert.Equal((300, 0), (output.GetColumn<float>("Weight").Count(), featureReads));
        Assert.Equal((300, 300), (_context.Read<Clustered>(output).Length, featureReads));
    }

    [Fact]
    public async Task EnginesPoolsAndParallelCursorsAgreeWithTransform()
    {
        var model = _context.Clustering.Trainers.GaussianMixture().Fit(Data);
        double[][] expected = [.. _context.Read<Clustered>(model.Transform(Data)).Select(output => output.Numbers())];
        string path = Path.GetTempFileName();
        _context.Model.Save(model, Data.Schema, path);
        var services = new ServiceCollection();
        services.AddPredictionEnginePool<FeaturesOnly, Clustered>().FromFile(path, watchForChanges: false);
        await using var provider = services.BuildServiceProvider();
        var pool = provider.GetRequiredService<PredictionEnginePool<FeaturesOnly, Clustered>>();

        Assert.Equal(
            expected,
            Rows.AsParallel()
                .AsOrdered()
                .Select(row => pool.Predict(new FeaturesOnly { Features = Views.Singles(row) }).Numbers())
        );
        File.Delete(path);

        IDataView output = model.Transform(Data);
        DataViewRowCursor[] cursors = output.GetRowCursorSet([output.Schema["LogDensity"]], 3);
        List<double>[] parts = await Task.WhenAll(
            cursors.Select(cursor => Task.Factory.StartNew(() => Drain(cursor), TaskCreationOptions.LongRunning))
        );
        Assert.Equal(3, cursors.Length);
        Assert.Equal(expected.Select(numbers => numbers[1]).Order(), parts.SelectMany(part => part).Order());
    }

    [Fact]
    public void APredictionAllocatesNothingWhenTheOutputIsReused()
    {
        using var engine = _context.Model.CreatePredictionEngine<FeaturesOnly, Clustered>(
            _context.Clustering.Trainers.GaussianMixture().Fit(Data)
        );
        var (input, output) = (new FeaturesOnly(), new Clustered());
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < 1000; i++)
                engine.Predict(input, ref output);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, new[] { Allocated(), Allocated(), Allocated() }.Min());
    }

    [Fact]
    public void TheContextGivesTheSeedAndHearsTheLog()
    {
        List<string> log = [];
        _context.Log += (_, entry) => log.Add(entry.Message);
        var options = new GaussianMixtureTrainer.Options { NumberOfClusters = 5, MaximumNumberOfIterations = 1 };
        var trainer = _context.Clustering.Trainers.GaussianMixture(options);
        options.NumberOfClusters = 2;

        var model = trainer.Fit(Data);

        Assert.Equal((1, 5), (model.Report.Seed, model.Report.NumberOfClusters));
        Assert.Equal(
            Numbers(
                GaussianMixture
                    .Fit(
                        Rows,
                        new()
                        {
                            NumberOfClusters = 5,
                            MaximumNumberOfIterations = 1,
                            Seed = 1,
                        }
                    )
                    .Model
            ),
            Numbers(model.Model)
        );
        Assert.Contains(log, line => line.Contains("Kind=Warning] The fit had not converged", StringComparison.Ordinal));
        Assert.Contains(log, line => line.Contains("Cycle 1: K = 5", StringComparison.Ordinal));
    }

    private static List<double> Drain(DataViewRowCursor cursor)
    {
        using (cursor)
        {
            var (getter, values, value) = (cursor.GetGetter<float>(cursor.Schema["LogDensity"]), new List<double>(), 0f);
            while (cursor.MoveNext())
            {
                getter(ref value);
                values.Add(value);
            }

            return values;
        }
    }

    internal sealed class FeaturesOnly
    {
        [VectorType(2)]
        public float[] Features { get; set; } = [0, 0];
    }
}

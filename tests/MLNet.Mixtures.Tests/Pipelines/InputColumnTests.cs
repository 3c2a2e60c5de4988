using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Tests;

public sealed class InputColumnTests
{
    private static readonly double[][] Rows =
    [
        .. Views.Rounded(ThreeBlobs()).Select(row => row.Select(value => Math.Abs(value) < 0.5 ? 0 : value).ToArray()),
    ];

    private readonly MLContext _context = new(seed: 1);

    [Fact]
    public void DoublesSparseVectorsAndDataFramesGiveTheSameBits()
    {
        var frame = new DataFrame(
            new SingleDataFrameColumn("X", Rows.Select(row => (float)row[0])),
            new SingleDataFrameColumn("Y", Rows.Select(row => (float)row[1]))
        );
        IDataView dense = _context.View(Rows);
        IDataView[] others =
        [
            _context.Transforms.Conversion.ConvertType("Features", outputKind: DataKind.Double).Fit(dense).Transform(dense),
            _context.Data.LoadFromEnumerable(Rows.Select(Sparse.Of), Views.SchemaOf<Sparse>(2)),
            _context.Transforms.Concatenate("Features", "X", "Y").Fit(frame).Transform(frame),
        ];
        double[] Outputs(IDataView data) =>
            [
                .. _context
                    .Read<Clustered>(_context.Clustering.Trainers.GaussianMixture().Fit(data).Transform(data))
                    .SelectMany(output => output.Numbers()),
            ];

        Assert.All(others, data => Assert.Equal(Outputs(dense), Outputs(data)));
    }

    [Theory]
    [InlineData(DataKind.Single)]
    [InlineData(DataKind.Double)]
    public void AScalarColumnAndWeightsAreRead(DataKind kind)
    {
        IDataView raw = _context.View(
            [
                [0],
                [0],
                [0],
            ],
            (input, i) => (input.Label, input.Weight) = (i == 2 ? float.NaN : 4 * i, 1 + 2 * i)
        );
        IDataView data = _context.Transforms.Conversion.ConvertType([new("Label"), new("Weight")], kind).Fit(raw).Transform(raw);
        var options = new GaussianMixtureTrainer.Options
        {
            FeatureColumnName = "Label",
            ExampleWeightColumnName = "Weight",
            NumberOfClusters = 1,
            ImputedFeaturesColumnName = "Filled",
        };

        var model = _context
            .Clustering.Trainers.GaussianMixture(options)
            .Append(_context.Transforms.Conversion.ConvertType("Filled", outputKind: DataKind.Double))
            .Fit(data);

        Near([0, 4, 3], model.Transform(data).GetColumn<double>("Filled"), 1e-2);
    }

    [Theory]
    [InlineData("Missing", null, "Could not find feature column 'Missing'", "Concatenate")]
    [InlineData("Name", null, "feature column 'Name'", "FeaturizeText")]
    [InlineData("Key", null, "got Key", "MapKeyToVector")]
    [InlineData("Whole", null, "got Int32", "ConvertType")]
    [InlineData("Features", "Features", "weight column 'Features'", "Vector<Single>")]
    [InlineData("Features", "Absent", "weight column 'Absent'", "ExampleWeightColumnName")]
    public void AWrongColumnIsRefusedWithItsRemedyAtEveryEntry(string features, string? weight, string cause, string remedy)
    {
        IDataView raw = _context.View(Rows);
        var before = _context
            .Transforms.Conversion.MapValueToKey("Key", "Label")
            .Append(_context.Transforms.Conversion.ConvertType("Whole", "Name", DataKind.Int32));
        IEstimator<ITransformer>[] trainers =
        [
            _context.Clustering.Trainers.GaussianMixture(features, weight),
            _context.AnomalyDetection.Trainers.GaussianMixture(features, weight),
        ];

        Assert.All(
            trainers,
            trainer =>
            {
                Fails<ArgumentOutOfRangeException>(() => before.Append(trainer).Fit(raw), cause, remedy);
                Fails<ArgumentOutOfRangeException>(() => trainer.Fit(before.Fit(raw).Transform(raw)), cause, remedy);
            }
        );
    }

    [Fact]
    public void WrongSizesOptionsAndEmptyDataAreRefused()
    {
        var trainers = _context.Clustering.Trainers;
        var model = trainers.GaussianMixture().Fit(_context.View(Rows));

        Fails<ArgumentOutOfRangeException>(
            () =>
                model.Transform(
                    _context.View([
                        [1, 2, 3],
                    ])
                ),
            "expected 2 values",
            "Vector<Single, 3>"
        );
        Fails<ArgumentOutOfRangeException>(
            () => trainers.GaussianMixture().Fit(_context.Data.LoadFromEnumerable([new Input()])),
            "variable-size",
            "VectorType"
        );
        Fails<InvalidOperationException>(
            () =>
                trainers
                    .GaussianMixture()
                    .Fit(
                        _context.View([
                            [1, 2],
                            [1],
                        ])
                    ),
            "1 value",
            "says 2"
        );
        Fails<InvalidOperationException>(() => trainers.GaussianMixture().Fit(_context.View([])), "empty");
        Fails<ArgumentOutOfRangeException>(() => trainers.GaussianMixture(numberOfClusters: 0), "NumberOfClusters is 0");
        Fails<ArgumentOutOfRangeException>(() => trainers.GaussianMixture(" "), "FeatureColumnName");
        Fails<ArgumentOutOfRangeException>(
            () => trainers.GaussianMixture(new GaussianMixtureTrainer.Options { LogDensityColumnName = "Score" }),
            "LogDensityColumnName",
            "different"
        );
        Fails<ArgumentOutOfRangeException>(
            () =>
                trainers
                    .GaussianMixture(new GaussianMixtureTrainer.Options { LabelColumnName = "Name" })
                    .Fit(_context.View(Rows)),
            "MapValueToKey"
        );
    }

    [Fact]
    public void SixtyThousandSparseFeaturesAreRefusedAsFullAndFitAsDiagonal()
    {
        int reads = 0;
        IDataView data = _context.Data.LoadFromEnumerable(
            Enumerable
                .Range(0, 40)
                .Select(i => new Sparse { Features = new(60_000, 2, [10 + ++reads % 40 * 0.01f, 1], [i % 2, 2 + i]) }),
            Views.SchemaOf<Sparse>(60_000)
        );
        GaussianMixtureTransformer Fit(CovarianceType structure) =>
            _context
                .Clustering.Trainers.GaussianMixture(
                    new GaussianMixtureTrainer.Options { NumberOfClusters = 2, Covariance = structure }
                )
                .Fit(data);

        Fails<ArgumentException>(() => Fit(CovarianceType.Full), "60000 features", "Diagonal", "PCA");
        Assert.Equal(0, reads);

        var model = Fit(CovarianceType.Diagonal);
        Assert.False(model.Model.Components[0].Covariance.Storage.IsDense);
        Assert.All(model.Transform(data).GetColumn<float>("LogDensity"), logDensity => Assert.True(float.IsFinite(logDensity)));
    }

    internal sealed class Sparse
    {
        public VBuffer<float> Features { get; set; }

        public static Sparse Of(double[] row)
        {
            int[] indices = [.. Enumerable.Range(0, row.Length).Where(f => row[f] != 0)];
            return new() { Features = new(row.Length, indices.Length, [.. indices.Select(f => (float)row[f])], indices) };
        }
    }
}

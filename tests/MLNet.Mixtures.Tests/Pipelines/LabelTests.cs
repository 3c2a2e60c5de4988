using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>Every label keeps its name and position, in a fit and in an update.</summary>
public sealed class LabelTests
{
    private static readonly string[] Species = ["setosa", "versicolor", "virginica"];

    private readonly MLContext _context = new(seed: 1);

    private IDataView Flowers => _context.View(Iris, (input, i) => (input.Name, input.Label) = (Species[i / 50], i / 50));

    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void ALabelWithNoRowsRenamesNoOther(CovarianceType structure)
    {
        IDataView keyed = Keyed(Flowers),
            training = Without(keyed, species: 1);

        var model = Trainer(new() { Covariance = structure, Solver = (MixtureSolver)((int)structure % 3) }).Fit(training);

        Assert.Equal(
            Runs(50, 0, 50).Select(label => Species[label]),
            Predicted(Views.Load(_context.Save(model, keyed.Schema)), training)
        );
        Assert.Equal([0.5, 0, 0.5], model.Model.Components.Select(component => component.Weight), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(9 + model.Report.Structure.CovarianceParameters(2, 4), model.Report.ParameterCount);
        Assert.True(double.IsFinite(model.Report.Bic));
        Assert.StartsWith("No row has the label 'versicolor'", Assert.Single(model.Report.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void LabelsFromOneLeaveComponentZeroEmpty()
    {
        int[] labels = Runs(0, 120, 100, 80);
        var data = new TrainingData(ThreeBlobs()) { Labels = labels };

        var (model, report) = GaussianMixture.Fit(data);

        Assert.Equal(labels, Labels(model, ThreeBlobs()));
        Near(model.LogDensities(ThreeBlobs()).Sum(), report.LogLikelihood, 1e-9);
        Warns(report, "No row has the label 0.", "weight 0", "Labels count from 0");
        Assert.Equal(labels, Labels(GaussianMixture.Fit(data, new() { InitialModel = model }).Model, ThreeBlobs()));
    }

    [Fact]
    public void ALabelWithNoRowsThatTakesUnlabelledOnesIsWarnedOf()
    {
        int[] labels = [.. Runs(120, 100, 80).Select(label => label == 1 ? -1 : label)];

        var (model, report) = GaussianMixture.Fit(new TrainingData(ThreeBlobs()) { Labels = labels });

        Assert.Equal(Runs(120, 100, 80), Labels(model, ThreeBlobs()));
        Warns(report, "No row has the label 1.", "unlabelled rows");
    }

    [Fact]
    public void ALabelWhoseRowsAreAllTrimmedKeepsItsPlace()
    {
        double[][] rows = [.. ThreeBlobs(), .. Blobs(2, (3, [0, 0], 50))];
        int[] labels = [.. Runs(120, 0, 100, 80), 1, 1, 1];

        var (model, report) = GaussianMixture.Fit(new TrainingData(rows) { Labels = labels }, new() { TrimmedFraction = 0.05 });

        Assert.Equal(labels[..300], Labels(model, rows[..300]));
        Assert.True(double.IsFinite(report.LogLikelihood));
        Warns(report, WarningKind.EmptyCluster, "Cluster 2", "zero weight");
    }

    [Theory]
    [InlineData(2_000_000_000, "below 65535")]
    [InlineData(2021, "2021 of those have no rows")]
    public void LabelsThatAreNotPositionsAreRefusedAtOnce(int label, string reason)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        Fails<ArgumentException>(
            () => GaussianMixture.Fit(new TrainingData(ThreeBlobs()) { Labels = Enumerable.Repeat(label, 300) }),
            reason
        );

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Fact]
    public void AnUpdateMatchesLabelsByValue()
    {
        var model = (GaussianMixtureTransformer)Views.Load(_context.Save(Trainer().Fit(Keyed(Flowers)), Keyed(Flowers).Schema));
        IDataView reversed = Keyed(_context.View([.. Iris.Reverse()], (input, i) => input.Name = Species[2 - i / 50])),
            strange = Keyed(_context.View(Iris, (input, i) => input.Name = i < 149 ? Species[i / 50] : "sibirica"));

        Near(model.Model, model.Update(reversed).Model, 1e-4);
        Fails<ArgumentException>(() => model.Update(strange), "'sibirica'", "'setosa', 'versicolor', 'virginica'", "fit afresh");
    }

    [Fact]
    public void AnUpdateLearnsALabelThatHadNoRows()
    {
        IDataView keyed = Keyed(Flowers);
        var options = new GaussianMixtureTrainer.Options { Covariance = CovarianceType.Full };

        var updated = Trainer(options)
            .Fit(Without(keyed, species: 1))
            .Update(_context.Data.FilterRowsByColumn(keyed, "Label", 1, 2));

        Near(Trainer(options).Fit(keyed).Model, updated.Model, 1e-9);
    }

    [Theory]
    [InlineData(DataKind.UInt32)]
    [InlineData(DataKind.Byte)]
    public void KeysThatStandForOtherKeysComeBackAsThose(DataKind holder)
    {
        var text = string.Join(
            '\n',
            Iris.Select(
                (row, i) =>
                    $"{string.Join(',', row.Select(value => value.ToString(CultureInfo.InvariantCulture)))},{6 - 2 * (i / 50)}"
            )
        );
        string path = Path.GetTempFileName();
        File.WriteAllText(path, text);
        IDataView data = _context.Data.LoadFromTextFile(
            path,
            [new("Features", DataKind.Single, 0, 3), new("Code", holder, [new(4)], new KeyCount(9))],
            ','
        );
        var pipeline = _context
            .Transforms.Conversion.MapValueToKey("Known", "Code")
            .Append(Trainer())
            .Append(_context.Transforms.Conversion.MapKeyToValue("Back", "PredictedLabel"));

        IDataView output = Views.Load(_context.Save(pipeline.Fit(data), data.Schema)).Transform(data);

        var keys = output.Preview(150).ColumnView.ToLookup(column => column.Column.Name, column => column.Values);
        Assert.Equal(data.Schema["Code"].Type, output.Schema["Back"].Type);
        Assert.InRange(keys["Code"].Single().Zip(keys["Back"].Single(), Equals).Count(same => same), 145, 150);
        File.Delete(path);
    }

    private GaussianMixtureTrainer Trainer(GaussianMixtureTrainer.Options? options = null)
    {
        (options ??= new()).LabelColumnName = "Known";
        return _context.Clustering.Trainers.GaussianMixture(options);
    }

    private IDataView Keyed(IDataView data) =>
        _context.Transforms.Conversion.MapValueToKey("Known", "Name").Fit(data).Transform(data);

    private IDataView Without(IDataView data, int species) =>
        _context.Data.FilterByCustomPredicate<Input>(data, input => input.Label == species);

    private IEnumerable<string> Predicted(ITransformer model, IDataView data)
    {
        IDataView scored = model.Transform(data);
        return _context
            .Transforms.Conversion.MapKeyToValue("Species", "PredictedLabel")
            .Fit(scored)
            .Transform(scored)
            .GetColumn<string>("Species");
    }
}

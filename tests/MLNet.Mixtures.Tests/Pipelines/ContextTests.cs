using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Tests;

/// <summary>What the trainers take from the <see cref="MLContext"/>, and leave to it.</summary>
public sealed class ContextTests
{
    private readonly MLContext _context = new(seed: 1);

    [Fact]
    public void CancellingTheContextEndsAFitAtItsNextStep()
    {
        int steps = 0;
        var options = new GaussianMixtureTrainer.Options { Progress = new Listener(_ => Cancel(when: ++steps == 2)) };

        Fails<OperationCanceledException>(() => _context.Clustering.Trainers.GaussianMixture(options).Fit(_context.View(Iris)));

        Assert.Equal(2, steps);
    }

    [Fact]
    public void ItEndsTheDetectorsReadingAndAnUpdateToo()
    {
        var model = _context.Clustering.Trainers.GaussianMixture().Fit(_context.View(Iris));
        int read = 0;
        IDataView data = _context.View(Iris, (_, _) => Cancel(when: ++read == 100));

        Fails<OperationCanceledException>(() => _context.AnomalyDetection.Trainers.GaussianMixture().Fit(data));

        Assert.Equal(100, read);
        Fails<OperationCanceledException>(() => model.Update(_context.View(Iris)));
    }

    [Fact]
    public void TheSweepsOfSharedAxesHeedCancellation()
    {
        SquareMatrix[] spreads =
        [
            .. RandomModel(3, 12, 1, seed: 1).Mixture.Select(component => component.Gaussian.Spread(diagonal: false)),
        ];
        int polls = 0;

        using var scope = new Cancellation(() => ++polls == 20, CancellationToken.None).Enter();

        Fails<OperationCanceledException>(() =>
            Orientation.FitSharedAxes(MatrixStructure.Of(CovarianceType.VVE), spreads, [0.3, 0.3, 0.4], spreads, StepEffort.Exact)
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RowsSpillToTheContextsDirectoryUnlessAnotherIsSet(bool set)
    {
        string root = Directory.CreateTempSubdirectory().FullName;
        var options = new GaussianMixtureTrainer.Options
        {
            NumberOfClusters = 1,
            MemoryBudgetMb = 1,
            TemporaryDirectory = set ? root : null,
        };
        var trainer = _context.Clustering.Trainers.GaussianMixture(options);
        _context.TempFilePath = Path.Combine(root, "context");

        trainer.Fit(_context.View(RandomModel(1, 8, 0, seed: 1).Sample(50_000, seed: 1)));

        Assert.Equal(!set, Directory.Exists(_context.TempFilePath));
        Directory.Delete(root, recursive: true);
    }

    [Fact]
    public void ChangingAPcaModelsThresholdDoesWhatMLNetDoes()
    {
        IDataView data = _context.View(Iris);
        var (catalog, pca) = (
            _context.AnomalyDetection,
            _context.AnomalyDetection.Trainers.RandomizedPca(rank: 1, seed: 1).Fit(data)
        );
        bool[] Flags(ITransformer model) => [.. model.Transform(data).GetColumn<bool>("PredictedLabel")];
        bool[] expected = Flags(catalog.ChangeModelThreshold(pca, 0.2f));

        Assert.NotEqual(expected, Flags(pca));
        Assert.Same(pca.Model, catalog.ChangeModelThreshold(pca, 0.2).Model);
        Assert.Equal(expected, Flags(catalog.ChangeModelThreshold(pca, 0.2)));
        Assert.Equal(expected, Flags(catalog.ChangeModelThreshold(new TransformerChain<ITransformer>(pca), 0.2)));
    }

    /// <summary>The method that AutoML calls, and that Microsoft.ML.Experimental makes public.</summary>
    private void Cancel(bool when)
    {
        MethodInfo cancel = typeof(MLContext).GetMethod("CancelExecution", BindingFlags.NonPublic | BindingFlags.Instance)!;
        if (when)
            cancel.Invoke(_context, null);
    }
}

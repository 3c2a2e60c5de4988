using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Tests;

/// <summary>The promises on memory, in processes whose heap is limited.</summary>
public sealed class MemoryTests
{
    [Theory]
    [InlineData(5000, 200, 4, CovarianceType.Full, 2)]
    [InlineData(2000, 300, 3, CovarianceType.Full, 4)]
    [InlineData(4000, 2000, 4, CovarianceType.Factor, 2)]
    [InlineData(100_000, 300, 8, CovarianceType.Diagonal, 2)]
    public async Task AFitKeepsWithinItsBudgetAndTheFormulaInTheManual(
        int rows,
        long features,
        int clusters,
        CovarianceType structure,
        int threads
    )
    {
        // These rows have no correlations, so the search tries no more than twice its first eight factors.
        const int Budget = 16,
            MostFactors = 16;
        long entries = structure == CovarianceType.Full ? features * features
            : structure == CovarianceType.Factor ? 4 * features * MostFactors
            : features,
            beyond = 128 + ((2 + threads) * (3000 * features + 100 * clusters * entries) >> 20);

        using var child = new Child(Budget + beyond, "fit", rows, features, clusters, structure, Budget, threads);

        Assert.Equal($"{rows}", await child.ReadLineAsync());
    }

    [Fact]
    public async Task ConcurrentFitsShareTheDefaultBudget()
    {
        // Each fit's 51 MB would be within half of the heap, and all four are not within the whole.
        using var child = new Child(heapMb: 160, "together", 4, 800_000);

        Assert.Equal("3200000", await child.ReadLineAsync());
    }

    [Fact]
    public void AStoreGivesItsBytesBack()
    {
        var budget = MemoryBudget.Of(1000);
        SlabStore Store() => new(budget, () => SpillFile.Create(Path.GetTempPath()));
        using SlabStore first = Store(),
            second = Store();

        Assert.Equal((true, false), (first.Allocate(800).Memory is not null, second.Allocate(800).Memory is not null));
        first.Dispose();
        Assert.NotNull(second.Allocate(800).Memory);
    }

    [Fact]
    public void OneFullComponentDoesNotMakeTheDiagonalOnesDense()
    {
        const int Features = 150;
        GaussianComponent Weighted(GaussianComponent component) => new(1.0 / 201, component.Mean, component.Covariance);
        GaussianComponent[] components = [.. RandomModel(200, Features, 3, seed: 1, diagonal: true).Components.Select(Weighted)];
        var model = Model([
            .. components[..77],
            Weighted(RandomModel(1, Features, 3, seed: 2).Components[0]),
            .. components[77..],
        ]);
        double[] row = [.. model.Components[77].Mean];

        long before = GC.GetAllocatedBytesForCurrentThread();
        int predicted = model.Predict(row);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 * 8 * (200 * 2 * Features + Features * Features));
        Assert.Equal(77, predicted);
        Near(Naive.Posteriors(model.Components, row), model.Posteriors(row), 1e-9);
        Assert.Equal(-1, model.Predict([double.PositiveInfinity, .. row[1..]]));
        Near(Naive.LogDensity(model.Components, [double.NaN, .. row[1..]]), model.LogDensity([double.NaN, .. row[1..]]), 1e-10);
    }
}

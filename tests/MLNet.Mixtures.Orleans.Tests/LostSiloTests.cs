namespace MLNet.Mixtures.Tests;

/// <summary>Each test has a cluster of its own to damage.</summary>
public sealed class LostSiloTests : IAsyncLifetime
{
    private static readonly double[][] Rows = RandomModel(3, 3, 3, seed: 1).Sample(12_000, seed: 1);

    private readonly TestSilos _silos = new();

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Sage)]
    [InlineData(MixtureSolver.Cemm)]
    public async Task KillingASiloInTheMiddleOfAFitChangesNoBit(MixtureSolver solver)
    {
        _silos.Hold(Rows, 9);
        var options = new MixtureOptions { InitialModel = StartAt(Rows[..3]), Solver = solver };
        MixtureFit undisturbed = await _silos.FitAsync(options);

        // The report of a cycle comes after the next one's first step, so the cache is lost part of the way through it.
        options.Progress = TestSilos.AtCycle(3, _silos.KillBusiestAsync);
        MixtureFit disturbed = await _silos.FitAsync(options);

        Assert.Equal(Numbers(undisturbed.Model), Numbers(disturbed.Model));
        Assert.Equal(undisturbed.Report.LogLikelihoodTrace, disturbed.Report.LogLikelihoodTrace);
        Assert.InRange(_silos.Loads, 19, 36);
    }

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Cemm)]
    public async Task ShortlistsThatGoWithASiloAreDrawnAgainToTheBit(MixtureSolver solver)
    {
        double[][] rows = RandomModel(48, 4, 12, seed: 1).Sample(20_000, seed: 1);
        _silos.Hold(rows, 6);
        var options = new MixtureOptions
        {
            InitialModel = StartAt(rows[..48]),
            Solver = solver,
            MaximumNumberOfIterations = 14,
        };
        var (local, undisturbed) = (GaussianMixture.Fit(rows, options), await _silos.FitAsync(options));

        options.Progress = TestSilos.AtCycle(6, _silos.KillBusiestAsync);
        MixtureFit disturbed = await _silos.FitAsync(options);

        Assert.Equal(undisturbed.Report.LogLikelihoodTrace, disturbed.Report.LogLikelihoodTrace);
        Near(local.Report.LogLikelihoodTrace, disturbed.Report.LogLikelihoodTrace, 1e-6);
        Near(disturbed.Model.LogDensities(rows).Sum(), disturbed.Report.LogLikelihood, 1e-13);
        Assert.InRange(_silos.Loads, 13, 24);
    }

    [Fact]
    public async Task APartitionThatChangesWhenLoadedAgainFailsTheFit()
    {
        _silos.Hold(Rows, 9);
        Task ChangeAndKill()
        {
            _silos.Hold([.. Rows.Select(row => row.Select(value => value + 1).ToArray())], 9);
            return _silos.KillBusiestAsync();
        }

        var failure = await Assert.ThrowsAsync<InvalidOperationException>(() =>
            _silos.FitAsync(new() { InitialModel = StartAt(Rows[..3]), Progress = TestSilos.AtCycle(3, ChangeAndKill) })
        );

        Assert.Contains("gave different rows", failure.Message, StringComparison.Ordinal);
    }

    public Task InitializeAsync() => _silos.InitializeAsync();

    public Task DisposeAsync() => _silos.DisposeAsync();
}

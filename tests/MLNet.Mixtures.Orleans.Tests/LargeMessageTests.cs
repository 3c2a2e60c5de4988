using System.Runtime.CompilerServices;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Tests;

/// <summary>
/// Parameters and statistics that no one message can hold. The limit is lowered, so that the models can be small.
/// </summary>
public sealed class LargeMessageTests : IAsyncLifetime
{
    private const int Components = 18,
        Features = 256;

    private static readonly double[][] Rows = [.. Streamed(900, Features, Components).Select(row => row.ToArray())];

    private static readonly GaussianMixtureModel Start = StartAt(Rows[..Components]);

    private readonly TestSilos _silos = new(messageLimit: 6 << 20);

    [Fact]
    public async Task TheyTravelInPiecesAndOutliveALostSilo()
    {
        _silos.Hold(Rows, 3);
        var options = Textbook(Start, 2);
        MixtureFit local = GaussianMixture.Fit(Rows, options);
        options.Progress = TestSilos.AtCycle(1, _silos.KillBusiestAsync);

        MixtureFit remote = await _silos.FitAsync(options);

        Near(local.Model, remote.Model, 1e-6);
        Near(local.Report.LogLikelihoodTrace, remote.Report.LogLikelihoodTrace, 1e-7);
    }

    [Theory]
    [InlineData(nameof(IPartitionGrain.SendAsync))]
    [InlineData(nameof(IPartitionGrain.FetchAsync))]
    public async Task AnActivationLostBetweenTwoPiecesChangesNoBit(string call)
    {
        _silos.Hold(Rows, 1);
        var calls = new SiloCalls(_silos.Cluster.Client, "rows", CancellationToken.None);
        var (mixture, request) = (new Mixture(Start.Mixture.Select(Dense)), new PassRequest(ScatterKind.Full));
        var partition = new Partition(calls, new Forgetful(calls, call), "part-00", home: null);
        await partition.SummarizeAsync(new());

        double[] values = await partition.CompleteAsync(await partition.PassAsync(new(), Wire.RunOf(mixture), request));

        Assert.Equal(new TrainingData(Rows).Collect(new(), SlabStore.InMemory()).Pass(mixture, request).Values, values);
        Assert.Equal(2, _silos.Loads);
    }

    [Fact]
    public async Task NotesThatNoMessageCanHoldAreSetAsideAndAnyLevelsArrive()
    {
        string[] levels = ["Great \uD83D", "Great \uD83E", "\uFFFF\uFFFF\uFFFF\0"];
        object?[][] rows = TableSamples.Rows(1, Runs(500, 400, 300), (group, random) =>
            [random.NextNormal(9 * group), levels[group], random.GetHexString(7000)]
        );
        var (table, options) = (
            new TableData(["Size \uDE00", "Verdict", "Notes"], rows),
            new TableOptions { NumberOfClusters = 3 }
        );
        _silos.Tables.Contents["part-0"] = table;

        TableFit remote = await _silos.Cluster.Client.FitMixtureAsync("table", options),
            local = TableMixture.Fit(table, options);

        Assert.Equal(FeatureKind.SetAside, remote.Model.Features[2].Kind);
        Assert.Equal("Size \uDE00", remote.Model.Features[0].Name);
        Assert.Equal(levels, remote.Model.Features[1].Levels);
        Near(rows.Select(local.Model.LogDensity), rows.Select(remote.Model.LogDensity), 1e-4);
    }

    public Task InitializeAsync() => _silos.InitializeAsync();

    public Task DisposeAsync() => _silos.DisposeAsync();

    private static Component Dense(Component component) =>
        component with
        {
            Density = new MatrixGaussian(
                component.Gaussian.Mean,
                CovarianceMatrix.Create(component.Gaussian.Spread(diagonal: false))
            ),
        };

    /// <summary>Goes over to a fresh grain, as after a lost silo, just before the second call of one kind.</summary>
    private sealed class Forgetful(SiloCalls calls, string fatal) : IPartitionGrain
    {
        private int _seen;

        public Task<Listing> ListAsync(string source) => Grain().ListAsync(source);

        public Task SendAsync(long question, Piece piece) => Grain().SendAsync(question, piece);

        public Task<Answer?> AskAsync(Question question) => Grain().AskAsync(question);

        public Task<bool> KnowsAsync(long question) => Grain().KnowsAsync(question);

        public Task<Piece?> FetchAsync(long question, int offset) => Grain().FetchAsync(question, offset);

        public Task KeepAliveAsync() => Grain().KeepAliveAsync();

        public Task ReleaseAsync() => Grain().ReleaseAsync();

        private IPartitionGrain Grain([CallerMemberName] string call = "") =>
            calls.GrainAt((_seen += call == fatal ? 1 : 0) < 2 ? 0 : 1);
    }
}

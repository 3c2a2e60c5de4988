using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using MLNet.Mixtures.Data;
using Orleans.Metadata;
using Orleans.Placement;

namespace MLNet.Mixtures.Tests;

/// <summary>Where partitions go, and which threads work on them.</summary>
public sealed class SiloTests(TestSilos silos) : IClassFixture<TestSilos>
{
    private static readonly double[][] Rows = RandomModel(3, 3, 3, seed: 1).Sample(12_000, seed: 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task PartitionsSpreadEvenlyAndMayNotBeMoved(bool fromSilo)
    {
        silos.Hold(Rows, 24);
        IServiceProvider silo = silos.Cluster.Silos[0].ServiceProvider;
        await silos.AllFreedAsync();
        SiloAddress[] places = [];
        var options = Textbook(StartAt(Rows[..3]), 2);
        options.Progress = TestSilos.AtCycle(1, async () => places = await silos.ActivePartitionsAsync());

        await (fromSilo ? silo.GetRequiredService<IGrainFactory>() : silos.Cluster.Client).FitGaussianMixtureAsync(
            "rows",
            options
        );

        Assert.Equal([8, 8, 8], places.CountBy(place => place).Select(count => count.Value));
        GrainType type = silo.GetRequiredService<GrainTypeResolver>().GetGrainType(typeof(PartitionGrain));
        Assert.Equal(
            $"{(byte)ImmovableKind.Any}",
            silo.GetRequiredService<GrainPropertiesResolver>().GetGrainProperties(type).Properties[
                WellKnownGrainTypeProperties.Immovable
            ]
        );
    }

    [Fact]
    public async Task ManySlowLoadsRunAFewAtATimeAndOffOrleanssThreads()
    {
        var (running, most, onThePool, gate) = (0, 0, 0, new Lock());
        TrainingData Slowly(int index)
        {
            lock (gate)
                (most, onThePool) = (Math.Max(most, ++running), onThePool + (Thread.CurrentThread.IsThreadPoolThread ? 1 : 0));
            Thread.Sleep(40);
            lock (gate)
                running--;
            return new TrainingData(Rows[(40 * index)..(40 * index + 40)]);
        }

        silos.Hold([], 1);
        foreach (int index in Enumerable.Range(0, 300))
            silos.Contents[$"part-{index:000}"] = () => Slowly(index);

        MixtureFit fit = await silos.FitAsync(Textbook(StartAt(Rows[..3]), 2));

        Assert.Equal((12_000, 300, 0), (fit.Report.RowCount, silos.Loads, onThePool));
        Assert.InRange(most, 2, BoundedThreads.Loading.MaximumConcurrencyLevel);
    }

    [Fact]
    public async Task NestedLoopsOnBoundedThreadsFinishWithoutThePool()
    {
        var threads = new BoundedThreads("test", 2);
        var seen = new ConcurrentBag<Thread>();
        void Pass() => new Scheduler(threads: 4, pool: threads).For(50, _ => seen.Add(Thread.CurrentThread));

        await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => Task.Factory.StartNew(Pass, default, default, threads)));

        Assert.Equal(500, seen.Count(thread => thread.Name == "test"));
        Assert.InRange(seen.Distinct().Count(), 1, 2);
    }
}

using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using Orleans.Serialization;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>
/// What Orleans adds to a cycle. A silo and a client talk over loopback, and the partitions are so small that only the
/// talk counts.
/// </summary>
internal static class ClusterBenchmark
{
    private static readonly Workload Tiny = Workload.Medium with { Rows = 1000 };

    public static async Task RunAsync()
    {
        int[] counts = [1, 10, 100];
        float[][] rows = [.. Tiny.Generate()];
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null)
            .UseOrleans(silo => silo.UseLocalhostClustering());
        Array.ForEach(counts, count => builder.Services.AddGaussianMixtureSource($"{count}", new Source(rows, count)));
        using IHost silo = builder.Build(),
            client = Host.CreateEmptyApplicationBuilder(null).UseOrleansClient(own => own.UseLocalhostClustering()).Build();
        await silo.StartAsync();
        await client.StartAsync();

        Table.Start(
            $"{Machine.Description}; 16 features and 16 full components",
            "Solver",
            "Partitions",
            "Milliseconds added to a cycle",
            "Bytes for each partition and cycle"
        );
        foreach (
            var (solver, count) in new[] { MixtureSolver.Em, MixtureSolver.Cemm }.SelectMany(solver =>
                counts.Reverse().Select(count => (solver, count))
            )
        )
        {
            var log = new CycleLog();
            MixtureOptions options = log.TextbookOptions(Tiny, 30);
            options.Solver = solver;
            MixtureFit fit = await client
                .Services.GetRequiredService<IClusterClient>()
                .FitGaussianMixtureAsync($"{count}", options);
            double local = CycleLog.Textbook(Tiny, rows, 30, own => own.Solver = solver).MedianCycle;
            Table.Row(
                $"{solver}",
                $"{count}",
                $"{1000 * (log.MedianCycle - local):F1}",
                $"{Bytes(client.Services.GetRequiredService<Serializer>(), fit.Model.Mixture, solver):N0}"
            );
        }

        await client.StopAsync();
        await silo.StopAsync();
    }

    /// <summary>The serialised questions and answers of one cycle, without Orleans's headers.</summary>
    private static int Bytes(Serializer serializer, Mixture mixture, MixtureSolver solver)
    {
        PassRequest request = solver == MixtureSolver.Em ? new(ScatterKind.Full) : new(ScatterKind.Full, 0..1, Cached: true);
        var message = new PassMessage((int)request.Scatter, request.Cached ? [0, 1] : null, request.Cached, 0, Shortcut: null);
        var question = new Question(1, "source", "partition", new(), message, Mixture: Wire.PieceOf(Wire.RunOf(mixture), 0));
        var answer = new Answer(0, Wire.PieceOf([new Statistics(mixture, request).Values], 0));
        int pass = serializer.SerializeToArray(question).Length + serializer.SerializeToArray(answer).Length;
        return solver == MixtureSolver.Em ? pass : mixture.Count * pass;
    }

    private sealed class Source(float[][] rows, int count) : IPartitionSource
    {
        public IEnumerable<string> Partitions => Enumerable.Range(0, count).Select(index => $"{index}");

        public TrainingData Load(string partition) => new(rows.Where((_, row) => $"{row % count}" == partition));
    }
}

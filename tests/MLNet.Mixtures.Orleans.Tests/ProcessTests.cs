using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace MLNet.Mixtures.Tests;

/// <summary>Silos as real processes on loopback, with Orleans's default options. Each is a <see cref="Child"/>.</summary>
public sealed class ProcessTests
{
    private readonly int[] _ports = FreePorts(4);

    [Fact]
    public async Task ASilosPartitionsShareOneBudget()
    {
        // Eight partitions of 38 MB, each of which is within half of the heap.
        using Child silo = await StartSiloAsync(0, rows: 600_000, heapMb: 192);

        MixtureFit fit = await FitAsync(Textbook(StartAt(new double[8]), 2));

        Assert.Equal(4_800_000, fit.Report.RowCount);
    }

    [Fact]
    public async Task KillingASilosProcessChangesNoBit()
    {
        using Child first = await StartSiloAsync(0, rows: 2000),
            second = await StartSiloAsync(1, rows: 2000);
        var options = Textbook(RandomModel(3, 8, 3, seed: 1), 6, MixtureSolver.Cemm);

        // A silo takes partitions only once the others have heard what it can host.
        Task<string> loaded = second.ReadLineAsync();
        MixtureFit undisturbed;
        do undisturbed = await FitAsync(options);
        while (!loaded.IsCompleted);
        Assert.Equal("loading", await loaded);

        options.Progress = TestSilos.AtCycle(3, () => Task.Run(second.Kill));
        MixtureFit disturbed = await FitAsync(options);

        Assert.Equal(Numbers(undisturbed.Model), Numbers(disturbed.Model));
        Assert.Equal(undisturbed.Report.LogLikelihoodTrace, disturbed.Report.LogLikelihoodTrace);
    }

    private static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] ports = [.. listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port)];
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }

    private async Task<Child> StartSiloAsync(int index, int rows, long? heapMb = null)
    {
        var silo = new Child(heapMb, _ports[2 * index], _ports[2 * index + 1], _ports[0], rows);
        Assert.Equal("up", await silo.ReadLineAsync());
        return silo;
    }

    private async Task<MixtureFit> FitAsync(MixtureOptions options)
    {
        using IHost client = Host.CreateEmptyApplicationBuilder(null)
            .UseOrleansClient(own => own.UseLocalhostClustering(_ports[1]))
            .Build();
        await client.StartAsync();
        MixtureFit fit = await client.Services.GetRequiredService<IClusterClient>().FitGaussianMixtureAsync("rows", options);
        await client.StopAsync();
        return fit;
    }
}

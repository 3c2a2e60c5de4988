using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MLNet.Mixtures;

// Starts two silo processes on loopback and trains across them. Each silo is this program, run with its ports.
if (args is ["silo", .. var own])
{
    await RunSiloAsync(Array.ConvertAll(own, int.Parse));
    return;
}

int[] ports = FreePorts(4);
List<Process> silos = [];
try
{
    silos.Add(await StartSiloAsync(ports[0], ports[1], primary: ports[0]));
    silos.Add(await StartSiloAsync(ports[2], ports[3], primary: ports[0]));

    using IHost client = Host.CreateEmptyApplicationBuilder(null)
        .UseOrleansClient(builder => builder.UseLocalhostClustering([ports[1], ports[3]]))
        .Build();
    await client.StartAsync();
    var cluster = client.Services.GetRequiredService<IClusterClient>();

    #region train
    var options = new MixtureOptions { Progress = new Progress<MixtureProgress>(Console.WriteLine) };
    MixtureFit fit = await cluster.FitGaussianMixtureAsync("readings", options);
    #endregion

    Console.WriteLine($"\n{fit}");
    await client.StopAsync();
}
finally
{
    foreach (Process silo in silos)
    {
        silo.Kill();
        silo.Dispose();
    }
}

static async Task RunSiloAsync(int[] ports)
{
    HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
    builder.UseOrleans(silo => silo.UseLocalhostClustering(ports[0], ports[1], new IPEndPoint(IPAddress.Loopback, ports[2])));
    #region register
    builder.Services.AddGaussianMixtureSource("readings", new Readings());
    #endregion

    using IHost host = builder.Build();
    await host.StartAsync();
    Console.WriteLine($"Silo {Environment.ProcessId} is up.");

    // The input ends if the parent goes without stopping us.
    await Console.In.ReadToEndAsync();
}

static async Task<Process> StartSiloAsync(int port, int gateway, int primary)
{
    string[] arguments = [typeof(Readings).Assembly.Location, "silo", $"{port}", $"{gateway}", $"{primary}"];
    Process silo = Process.Start(
        new ProcessStartInfo("dotnet", arguments) { RedirectStandardInput = true, RedirectStandardOutput = true }
    )!;
    Console.WriteLine(await silo.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException("A silo did not start."));
    silo.StandardOutput.BaseStream.CopyToAsync(Console.OpenStandardOutput()).Ignore();
    return silo;
}

static int[] FreePorts(int count)
{
    TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
    Array.ForEach(listeners, listener => listener.Start());
    int[] ports = [.. listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port)];
    Array.ForEach(listeners, listener => listener.Dispose());
    return ports;
}

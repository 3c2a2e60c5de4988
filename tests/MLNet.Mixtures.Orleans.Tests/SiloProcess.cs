using System.Net;
using Microsoft.Extensions.Hosting;

namespace MLNet.Mixtures.Tests;

/// <summary>What a <see cref="Child"/> of this assembly is: a silo whose source has eight partitions of so many rows.</summary>
internal sealed class SiloProcess(int rows) : IPartitionSource
{
    public IEnumerable<string> Partitions => Enumerable.Range(0, 8).Select(index => $"{index}");

    /// <param name="arguments">Its port, its gateway's, the first silo's, and the rows in a partition.</param>
    public static async Task Main(string[] arguments)
    {
        int[] numbers = Array.ConvertAll(arguments, int.Parse);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.UseOrleans(silo =>
            silo.UseLocalhostClustering(numbers[0], numbers[1], new IPEndPoint(IPAddress.Loopback, numbers[2]))
        );
        builder.Services.AddGaussianMixtureSource("rows", new SiloProcess(numbers[3]));
        using IHost host = builder.Build();
        await host.StartAsync();
        Console.WriteLine("up");

        // The input ends if the tests go without killing us.
        await Console.In.ReadToEndAsync();
    }

    public TrainingData Load(string partition)
    {
        Console.WriteLine("loading");
        return new TrainingData(Streamed(rows, 8, 3, seed: partition[0]));
    }
}

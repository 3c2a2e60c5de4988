using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>
/// Runs the other libraries, each through its script in this folder. Rows go to them as raw doubles, and they print
/// numbers. A peer that is not installed, fails or hangs gives NaN for every number.
/// </summary>
internal sealed class Peers : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(20);

    private readonly Lazy<string> _folder = new(() => Directory.CreateTempSubdirectory("mixture-benchmarks").FullName);
    private readonly Lazy<Peer?> _scikitLearn,
        _mclust,
        _shapes,
        _armadillo;

    public Peers()
    {
        // Debian's scikit-learn belongs to the system's Python, which need not be the first on the path.
        _scikitLearn = new(() =>
            Probe("python3", Script("scikit_learn.py")) ?? Probe("/usr/bin/python3", Script("scikit_learn.py"))
        );
        _mclust = new(() => Probe("Rscript", Script("mclust.R")));
        _shapes = new(() => Probe("Rscript", Script("shapes.R")));
        _armadillo = new(() =>
        {
            string program = Path.Combine(_folder.Value, "armadillo");
            return
                TryRun([
                    "g++",
                    "-O3",
                    "-march=native",
                    "-fopenmp",
                    "-DARMA_NO_DEBUG",
                    Script("armadillo.cpp"),
                    "-larmadillo",
                    "-o",
                    program,
                ])
                    is null
                ? null
                : Probe(program);
        });
    }

    public double[] ScikitLearn(int numbers, params object[] arguments) => Ask(_scikitLearn.Value, numbers, arguments);

    public double[] Mclust(int numbers, params object[] arguments) => Ask(_mclust.Value, numbers, arguments);

    public double[] Shapes(int numbers, params object[] arguments) => Ask(_shapes.Value, numbers, arguments);

    public double[] Armadillo(int numbers, params object[] arguments) => Ask(_armadillo.Value, numbers, arguments);

    /// <summary>A path for a peer to write to.</summary>
    public string NewFile(string name) => Path.Combine(_folder.Value, name);

    /// <inheritdoc cref="Write(string, IEnumerable{double[]})"/>
    public string Write(string name, float[][] rows) =>
        Write(name, rows.Select(row => Array.ConvertAll(row, value => (double)value)));

    /// <summary>Writes rows one after another, and returns the file's path.</summary>
    public string Write(string name, IEnumerable<double[]> rows)
    {
        string path = NewFile(name);
        using var file = File.Create(path);
        foreach (double[] row in rows)
            file.Write(MemoryMarshal.AsBytes(row.AsSpan()));
        return path;
    }

    public override string ToString() =>
        string.Join(
            "; ",
            new[] { _scikitLearn, _armadillo, _mclust, _shapes }
                .Select(peer => peer.Value?.Version)
                .OfType<string>()
                .DefaultIfEmpty("No peer is installed")
        );

    public void Dispose()
    {
        if (_folder.IsValueCreated)
            Directory.Delete(_folder.Value, recursive: true);
    }

    /// <summary>Runs a command that must succeed and print numbers.</summary>
    public static double[] Numbers(string[] command) =>
        Parse(TryRun(command, quiet: false) ?? throw new InvalidOperationException($"This failed: {string.Join(' ', command)}"));

    private static string Script(string name) => Path.Combine(AppContext.BaseDirectory, "Peers", name);

    private static Peer? Probe(params string[] command) =>
        TryRun([.. command, "version"]) is { } version ? new(command, version.Trim()) : null;

    private static double[] Ask(Peer? peer, int numbers, object[] arguments) =>
        peer is not null && TryRun([.. peer.Command, .. arguments.Select(argument => $"{argument}")], quiet: false) is { } output
            ? Parse(output)
            : [.. Enumerable.Repeat(double.NaN, numbers)];

    private static double[] Parse(string output) =>
        [.. output.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(double.Parse)];

    private static string? TryRun(string[] command, bool quiet = true)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = quiet }
            )!;
            if (quiet)
                process.BeginErrorReadLine();
            Task<string> output = process.StandardOutput.ReadToEndAsync();
            if (!process.WaitForExit(Patience))
                process.Kill(entireProcessTree: true);
            process.WaitForExit();
            return process.ExitCode == 0 ? output.Result : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    private sealed record Peer(string[] Command, string Version);
}

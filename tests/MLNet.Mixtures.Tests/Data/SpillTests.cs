using MLNet.Mixtures.Api;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Tests;

/// <summary>Rows beyond the memory budget.</summary>
public sealed class SpillTests : IDisposable
{
    private static readonly double[][] Rows = WithMissing(RandomModel(3, 8, 5, seed: 1).Sample(40_000, seed: 1), 0.002, seed: 1);

    private readonly string _directory = Directory.CreateTempSubdirectory().FullName;

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Sage)]
    [InlineData(MixtureSolver.Cemm)]
    public void RowsAndCacheOnDiskGiveTheSameBits(MixtureSolver solver)
    {
        var data = new TrainingData(Rows) { Weights = Rows.Select((_, i) => 1.0 + i % 3) };
        var options = new MixtureOptions
        {
            NumberOfClusters = 3,
            Covariance = CovarianceType.Full,
            Solver = solver,
            TemporaryDirectory = _directory,
        };
        MixtureFit inMemory = GaussianMixture.Fit(data, options);

        options.MemoryBudgetMb = 1;
        using SlabStore slabs = FitResources.SlabsOf(options);
        LocalRows rows = data.Collect(options, slabs);
        long rowBytes = slabs.BytesOnDisk;
        MixtureFit onDisk = new(Fitter.Fit(RawTable.OfNumbers(rows, names: null), options));

        Assert.Equal(Numbers(inMemory.Model), Numbers(onDisk.Model));
        Assert.InRange(rowBytes, 1 << 20, 2 << 20);
        Assert.InRange(
            slabs.BytesOnDisk - rowBytes,
            solver == MixtureSolver.Em ? 0 : 1_500_000,
            solver == MixtureSolver.Em ? 0 : 5 * 8 * Rows.Length
        );
    }

    [Theory]
    [InlineData("success")]
    [InlineData("failure")]
    [InlineData("cancellation")]
    public void TheFileIsPrivateHasNoNameAndIsClosedAfter(string ending)
    {
        using var cancellation = new CancellationTokenSource();
        IEnumerable<double[]> Source()
        {
            foreach (double[] row in Rows)
                yield return row;

            // With no name in the directory, not even a kill can leave the file behind.
            if (OperatingSystem.IsLinux())
            {
                Assert.Empty(Directory.GetFiles(_directory));
                Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Assert.Single(OpenFiles())));
            }

            if (ending == "cancellation")
                cancellation.Cancel();
            yield return ending == "failure" ? [1] : Rows[0];
        }

        Exception? thrown = Record.Exception(() =>
            GaussianMixture.Fit(
                Source(),
                new()
                {
                    NumberOfClusters = 1,
                    MemoryBudgetMb = 1,
                    TemporaryDirectory = _directory,
                    CancellationToken = cancellation.Token,
                }
            )
        );

        Assert.Equal(
            ending switch
            {
                "failure" => typeof(ArgumentException),
                "cancellation" => typeof(OperationCanceledException),
                _ => null,
            },
            thrown?.GetType()
        );
        Assert.Empty(Directory.GetFiles(_directory).Concat(OpenFiles()));
    }

    [Fact]
    public async Task AKilledProcessLeavesNoFile()
    {
        // The directory's time stamp shows that a file was made there, though on Unix its name has gone at once.
        var longAgo = new DateTime(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        Directory.SetLastWriteTimeUtc(_directory, longAgo);
        using var child = new Child(heapMb: null, "spill", _directory);
        Assert.Equal("spilled", await child.ReadLineAsync());

        child.Kill();

        Assert.NotEqual(longAgo, Directory.GetLastWriteTimeUtc(_directory));
        Assert.Empty(Directory.GetFileSystemEntries(_directory));
    }

    [Fact]
    public void AFileThatCannotBeWrittenGivesTheRemedy()
    {
        // Linux has a device that is always full. Elsewhere, a directory that cannot exist stands in for it.
        using var slabs = new SlabStore(MemoryBudget.Of(0), () =>
            OperatingSystem.IsLinux()
                ? new SpillFile(new FileStream("/dev/full", FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0), _directory)
                : SpillFile.Create(Path.Combine(_directory, new string('x', 300)))
        );

        Fails<IOException>(() => new TrainingData(Rows).Collect(new(), slabs), _directory, "Free disk space", "MemoryBudgetMb");
    }

    public void Dispose() => Directory.Delete(_directory, recursive: true);

    private static string? TargetOf(string link)
    {
        try
        {
            return new FileInfo(link).LinkTarget;
        }
        catch (IOException)
        {
            return null;
        }
    }

    private string[] OpenFiles() =>
        OperatingSystem.IsLinux()
            ?
            [
                .. Directory
                    .GetFiles("/proc/self/fd")
                    .Where(link => TargetOf(link)?.StartsWith(_directory, StringComparison.Ordinal) == true),
            ]
            : [];
}

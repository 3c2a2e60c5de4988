using System.IO.Compression;
using System.Text.Json;
using Microsoft.ML;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Tests;

public sealed class SavingTests
{
    private readonly MLContext _context = new(seed: 1);

    private IDataView Data => _context.View([.. ThreeBlobs(), [double.PositiveInfinity, 0]]);

    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void ALoadedModelGivesTheSameBitsAndTheWholeReport(CovarianceType structure)
    {
        var model = _context
            .Clustering.Trainers.GaussianMixture(new GaussianMixtureTrainer.Options { Covariance = structure })
            .Fit(Data);

        var loaded = (GaussianMixtureTransformer)Views.Load(_context.Save(model, Data.Schema));

        Assert.Equal(Outputs(model), Outputs(loaded));
        Assert.Equal(Numbers(model.Model), Numbers(loaded.Model));
        Assert.Equal(JsonSerializer.Serialize(model.Report), JsonSerializer.Serialize(loaded.Report));
        Assert.NotEmpty(loaded.Report.Warnings);
    }

    [Fact]
    public void AGivenDiagonalModelAndADetectorSurviveSaving()
    {
        var given = _context.Clustering.CreateTransformer(Model(Gaussian(1, [0, 0], 400, 1)));
        var detector = _context.AnomalyDetection.Trainers.GaussianMixture().Fit(Data);
        double[] Judgements(ITransformer model) =>
            [.. _context.Read<Judged>(model.Transform(Data)).SelectMany(output => output.Numbers())];

        Assert.Equal(Outputs(given), Outputs(Views.Load(_context.Save(given, Data.Schema))));
        Assert.Equal(Judgements(detector), Judgements(Views.Load(_context.Save(detector, Data.Schema))));
    }

    [Fact]
    public void ACutOrAlteredFileIsRefused()
    {
        byte[] file = _context.Save(_context.Clustering.Trainers.GaussianMixture().Fit(Data), Data.Schema);

        Assert.ThrowsAny<Exception>(() => Views.Load(file[..(file.Length / 2)]));
        Assert.Contains("checksum", Refusal(file, (entry, start) => entry[start + 200] ^= 1), StringComparison.Ordinal);
        Assert.Contains("cut short", Refusal(file, (entry, start) => entry[start + 7] = 0x7F), StringComparison.Ordinal);
        Assert.Contains(
            $"format version {ModelArchive.Version + 1}, and this release reads up to {ModelArchive.Version}. Upgrade",
            Refusal(file, (entry, start) => entry[start] = ModelArchive.Version + 1),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnyAlterationBehindAValidChecksumLoadsOrIsRefusedWithoutAHugeAllocation(bool anomaly)
    {
        var writer = new ArchiveWriter();
        IEnumerable<double[]> redundant = Iris.Select(row => new[] { row[0], 1, row[2], 2 * row[0] });
        if (anomaly)
            writer.WriteDetector(GaussianMixture.FitDetector(ThreeBlobs()[..20]).Inner);
        else
            writer.WriteFit(GaussianMixture.Fit(redundant, new() { TrimmedFraction = 0.1 }).Result);
        byte[] archive = writer.Seal();

        int refused = 0;
        for (int position = 0; position < archive.Length - 4; position++)
        {
            byte[] altered = [.. archive];
            altered[position] ^= position % 2 == 0 ? (byte)0xFF : (byte)0x7F;
            BitConverter.TryWriteBytes(altered.AsSpan(^4), ArchiveReader.Checksum(altered.AsSpan(..^4)));
            long before = GC.GetAllocatedBytesForCurrentThread();
            if (
                Record.Exception(() =>
                    anomaly ? new ArchiveReader(altered).ReadDetector() : new ArchiveReader(altered).ReadFit(isPlain: true)
                ) is
                { } exception
            )
            {
                refused += Assert.IsType<InvalidDataException>(exception).Message.Contains("damaged", StringComparison.Ordinal)
                    ? 1
                    : 0;
            }

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        }

        Assert.InRange(refused, 50, archive.Length);
    }

    [Fact]
    public void AMissingInternalNamesTheSupportedVersions()
    {
        Assert.Contains(
            "ModelSaveContext.Gone",
            Assert
                .Throws<NotSupportedException>(() => Internals.Require("Microsoft.ML.Core Microsoft.ML.ModelSaveContext Gone"))
                .Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "5.0.1 to 6.0.0",
            Assert.Throws<NotSupportedException>(() => Internals.Require("Microsoft.ML.Core Microsoft.ML.Gone")).Message,
            StringComparison.Ordinal
        );
    }

    /// <summary>
    /// Alters our entry in a model file, given where its format version lies, and returns why loading then fails.
    /// </summary>
    private static string Refusal(byte[] file, Action<byte[], int> alter)
    {
        using var stream = new MemoryStream();
        stream.Write(file);
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Update, leaveOpen: true))
        {
            using Stream entry = zip
                .Entries.Single(each => each.FullName.EndsWith("Model.key", StringComparison.Ordinal) && each.Length > 1000)
                .Open();
            var bytes = new byte[entry.Length];
            entry.ReadExactly(bytes);
            alter(bytes, (int)BitConverter.ToInt64(bytes, 16));
            entry.Position = 0;
            entry.Write(bytes);
        }

        // ML.NET calls loaders by reflection, which wraps whatever they throw.
        Exception thrown = Assert.ThrowsAny<Exception>(() => Views.Load(stream.ToArray()));
        return Assert.IsType<InvalidDataException>(thrown.GetBaseException()).Message;
    }

    private double[] Outputs(ITransformer model) =>
        [.. _context.Read<Clustered>(model.Transform(Data)).SelectMany(output => output.Numbers())];
}

using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Clustering;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Serialization;
using MLNet.Mixtures.Tables;

[assembly: LoadableClass(
    typeof(ITransformer),
    typeof(ModelFile),
    null,
    typeof(SignatureLoadModel),
    "Gaussian mixture",
    ModelFile.LoaderSignature
)]

namespace MLNet.Mixtures.Interop;

/// <summary>
/// A transformer's entry in an ML.NET model file: ML.NET's header, then the format version, a length and the archive.
/// </summary>
internal static class ModelFile
{
    public const string LoaderSignature = "GaussianMixture";

    private const byte Clustering = 0,
        Anomaly = 1,
        Table = 2,
        TableAnomaly = 3;

    /// <summary>
    /// This never changes; the format has a version of its own, so that a newer file gets a message that names this
    /// package. The assembly's simple name lets any release of it be found with no registration.
    /// </summary>
    private static VersionInfo Header => new("GAUSSMIX", 0x00010001, 0x00010001, 0x00010001, "MLNet.Mixtures", LoaderSignature);

    public static void Save(ModelSaveContext context, Scoring scoring)
    {
        var writer = new ArchiveWriter();
        writer.Write(
            scoring is AnomalyScoring ? Anomaly
            : scoring is TableScoring ? Table
            : scoring is TableAnomalyScoring ? TableAnomaly
            : Clustering
        );
        scoring.Save(writer);
        byte[] archive = writer.Seal();

        context.CheckAtModel();
        context.SetVersionInfo(Header);
        context.Writer.Write(ModelArchive.Version);
        context.Writer.Write(archive.Length);
        context.Writer.Write(archive);
    }

    /// <summary>ML.NET finds this method by its name and calls it to load a model.</summary>
    internal static ITransformer Create(IHostEnvironment environment, ModelLoadContext context)
    {
        Internals.Require();
        context.CheckAtModel(Header);
        Stream stream = context.Reader.BaseStream;
        ArchiveReader.Require(stream.Length - stream.Position >= 2 * sizeof(int), "it is cut short");
        var (version, length) = (context.Reader.ReadInt32(), context.Reader.ReadInt32());
        if (version > ModelArchive.Version)
        {
            throw new InvalidDataException(
                $"The Gaussian mixture was saved in format version {version}, "
                    + $"and this release reads up to {ModelArchive.Version}. Upgrade MLNet.Mixtures."
            );
        }

        ArchiveReader.Require(version > 0, $"its format version is {version}");
        ArchiveReader.Require(length >= 0 && length <= stream.Length - stream.Position, "it is cut short");

        var reader = new ArchiveReader(context.Reader.ReadBytes(length), version);
        ITransformer transformer = reader.Read<byte>() switch
        {
            Clustering => new GaussianMixtureTransformer(environment, ClusteringScoring.Load(reader)),
            Anomaly => new GaussianMixtureAnomalyTransformer(environment, AnomalyScoring.Load(reader)),
            Table => new MixtureTransformer(environment, TableScoring.Load(reader)),
            TableAnomaly => new MixtureAnomalyTransformer(environment, TableAnomalyScoring.Load(reader)),
            _ => throw ArchiveReader.Damaged("it is of no known kind"),
        };
        reader.RequireEnd();
        return transformer;
    }
}

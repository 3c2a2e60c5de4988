using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;
using static MLNet.Mixtures.Serialization.ArchiveReader;

namespace MLNet.Mixtures.Serialization;

/// <summary>The saved form of a report. <see cref="ModelArchive"/> gives the rules.</summary>
internal static class ReportArchive
{
    public static void WriteReport(this ArchiveWriter writer, MixtureReport report, bool isPlain)
    {
        writer.Write(report.NumberOfClusters);
        writer.WriteStructure(report.Structure);
        writer.Write(report.Solver);
        writer.Write(report.Criterion);
        writer.Write(report.Seed);
        writer.Write(report.RowCount);
        writer.Write(report.TotalWeight);
        writer.Write(report.ParameterCount);
        writer.Write(report.Converged);
        writer.WriteList(report.LogLikelihoodTrace, writer.Write);
        writer.WriteList(report.Candidates, candidate =>
        {
            writer.Write(candidate.NumberOfClusters);
            writer.WriteStructure(candidate.Structure);
            writer.Write(candidate.LogLikelihood);
            writer.Write(candidate.Bic);
            writer.Write(candidate.Score);
            writer.Write(candidate.IsDegenerate);
            if (!isPlain)
                writer.Write(candidate.HasHeavyTails);
        });
        writer.WriteWarnings(report.WarningDetails);
        writer.Write(report.Overlap.Entropy);
        writer.Write(report.Overlap.Doubt);
    }

    public static MixtureReport ReadReport(this ArchiveReader reader, FittedMixture model)
    {
        var (size, report) = (reader.Read<int>(), reader.ReadFields(model));
        Require(size == model.NumberOfClusters && report.LogLikelihoodTrace.Count > 0, "its report does not describe its model");
        return report;
    }

    public static void WriteWarnings(this ArchiveWriter writer, IReadOnlyList<MixtureWarning> warnings) =>
        writer.WriteList(warnings, warning =>
        {
            writer.Write(warning.Kind);
            writer.WriteText(warning.Text);
        });

    public static List<MixtureWarning> ReadWarnings(this ArchiveReader reader) =>
        reader.ReadList(() =>
            new MixtureWarning(reader.Version >= 5 ? reader.ReadEnum<WarningKind>() : WarningKind.Unspecified, reader.ReadText())
        );

    private static MixtureReport ReadFields(this ArchiveReader reader, FittedMixture model) =>
        new(model)
        {
            Structure = reader.ReadStructure(),
            Solver = reader.ReadEnum<MixtureSolver>(),
            Criterion = reader.ReadEnum<SelectionCriterion>(),
            Seed = reader.Read<int>(),
            RowCount = reader.Read<long>(),
            TotalWeight = reader.Read<double>(),
            ParameterCount = reader.Read<long>(),
            Converged = reader.ReadFlag(),
            LogLikelihoodTrace = reader.ReadArray<double>(),
            Candidates = reader.ReadList(() =>
                new MixtureCandidate
                {
                    NumberOfClusters = reader.Read<int>(),
                    Structure = reader.ReadStructure(),
                    LogLikelihood = reader.Read<double>(),
                    Bic = reader.Read<double>(),
                    Score = reader.Read<double>(),
                    IsDegenerate = reader.ReadFlag(),
                    HasHeavyTails = !model.IsPlain && reader.ReadFlag(),
                    HasCovariance = model.Coding.JointCount > 0,
                }
            ),
            WarningDetails = reader.ReadWarnings(),
            Overlap = reader.Version >= 5 ? new(reader.Read<double>(), reader.Read<double>()) : Overlap.Unknown,
        };

    private static void WriteStructure(this ArchiveWriter writer, CovarianceStructure family)
    {
        writer.Write(family.Type);
        if (family is FactorStructure structure)
        {
            writer.Write(structure.Factors);
            writer.Write(structure.Noise.Type);
        }
    }

    private static CovarianceStructure ReadStructure(this ArchiveReader reader)
    {
        var type = reader.ReadEnum<CovarianceType>();
        if (!CovarianceStructure.HasFactors(type))
            return MatrixStructure.Of(type);

        var (factors, noise) = (reader.Read<int>(), reader.ReadEnum<CovarianceType>());
        Require(factors > 0 && FactorStructure.Noises.Contains(noise), "its factors are of no known kind");
        return FactorStructure.Of(type, factors, noise);
    }
}

using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using static MLNet.Mixtures.Serialization.ArchiveReader;

namespace MLNet.Mixtures.Serialization;

/// <summary>The saved form of a report. <see cref="ModelArchive"/> gives the rules.</summary>
internal static class ReportArchive
{
    public static void WriteReport(this ArchiveWriter writer, MixtureReport report)
    {
        writer.Write(report.NumberOfClusters);
        writer.WriteFamily(report.Family);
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
            writer.WriteFamily(candidate.Family);
            writer.Write(candidate.LogLikelihood);
            writer.Write(candidate.Bic);
            writer.Write(candidate.Score);
            writer.Write(candidate.IsDegenerate);
            if (report.Table is not null)
                writer.Write(candidate.HasHeavyTails);
        });
        writer.WriteWarnings(report.WarningDetails);
        writer.Write(report.Overlap.Entropy);
        writer.Write(report.Overlap.Doubt);
    }

    /// <param name="reader">The archive.</param>
    /// <param name="size">That of the model that the report is on.</param>
    /// <param name="table">That model, if it is a table's.</param>
    public static MixtureReport ReadReport(this ArchiveReader reader, int size, MixtureModel? table = null)
    {
        MixtureReport report = reader.ReadFields(table);
        Require(report.NumberOfClusters == size && report.LogLikelihoodTrace.Count > 0, "its report does not describe its model");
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

    private static MixtureReport ReadFields(this ArchiveReader reader, MixtureModel? table) =>
        new()
        {
            Table = table,
            NumberOfClusters = reader.Read<int>(),
            Family = reader.ReadFamily(),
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
                    Family = reader.ReadFamily(),
                    LogLikelihood = reader.Read<double>(),
                    Bic = reader.Read<double>(),
                    Score = reader.Read<double>(),
                    IsDegenerate = reader.ReadFlag(),
                    HasHeavyTails = table is not null && reader.ReadFlag(),
                    HasCovariance = table is not { CoreModel: null },
                }
            ),
            WarningDetails = reader.ReadWarnings(),
            Overlap = reader.Version >= 5 ? new(reader.Read<double>(), reader.Read<double>()) : Overlap.Unknown,
        };

    private static void WriteFamily(this ArchiveWriter writer, CovarianceStructure family)
    {
        writer.Write(family.Type);
        if (family is FactorStructure structure)
        {
            writer.Write(structure.Factors);
            writer.Write(structure.Noise.Type);
        }
    }

    private static CovarianceStructure ReadFamily(this ArchiveReader reader)
    {
        var type = reader.ReadEnum<CovarianceType>();
        if (!CovarianceStructure.HasFactors(type))
            return MatrixStructure.Of(type);

        var (factors, noise) = (reader.Read<int>(), reader.ReadEnum<CovarianceType>());
        Require(factors > 0 && FactorStructure.Noises.Contains(noise), "its factors are of no known kind");
        return FactorStructure.Of(type, factors, noise);
    }
}

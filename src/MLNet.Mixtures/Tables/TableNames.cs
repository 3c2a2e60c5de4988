using MLNet.Mixtures.Clustering;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Tables;

/// <summary>The names of the columns that the clustering of a table reads and writes, besides its features.</summary>
internal sealed record TableNames(RowColumns Rows, ClusterOutputs Outputs, string? ImputedSuffix)
{
    public ImputedColumns? Imputed => ImputedSuffix is null ? null : new(ImputedSuffix);

    public static TableNames Of(MixtureTrainer.Options options) =>
        new(
            new(options.ExampleWeightColumnName, options.LabelColumnName),
            new(
                options.PredictedLabelColumnName,
                options.ScoreColumnName,
                options.ProbabilitiesColumnName,
                options.LogDensityColumnName
            ),
            options.ImputedColumnSuffix
        );

    public static TableNames Load(ArchiveReader reader) =>
        new(
            new(reader.ReadOptionalName(), reader.ReadOptionalName()),
            ClusterOutputs.Load(reader),
            reader.ReadFlag() ? reader.ReadText() : null
        );

    public void Save(ArchiveWriter writer)
    {
        foreach (string? name in (string?[])[Rows.Weight, Rows.Label, .. Outputs.Names])
            writer.WriteText(name ?? "");
        writer.WriteOptional(ImputedSuffix, writer.WriteText);
    }
}

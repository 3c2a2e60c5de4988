namespace MLNet.Mixtures.Serialization;

/// <summary>The saved form of a table's fit. <see cref="ModelArchive"/> gives the rules.</summary>
internal static class TableArchive
{
    public static void WriteTableFit(this ArchiveWriter writer, TableFit fit)
    {
        writer.WriteText(TableJson.Write(fit.Model, isLimited: false));
        writer.WriteReport(fit.Report);
        writer.WriteMemory(fit.Memory);
    }

    public static TableFit ReadTableFit(this ArchiveReader reader)
    {
        MixtureModel model = reader.ReadJson(json => TableJson.Read(json, isLimited: false));
        MixtureReport report = reader.ReadReport(model.NumberOfClusters, model);
        return new(model, report, reader.ReadMemory(model.Coding.JointCount, report));
    }
}

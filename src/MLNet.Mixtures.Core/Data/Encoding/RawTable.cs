namespace MLNet.Mixtures.Data;

/// <summary>A table that was read on this machine.</summary>
/// <param name="Features">What each raw value is.</param>
/// <param name="Texts">For each feature, the text behind its keys.</param>
/// <param name="Rows">The raw rows.</param>
internal sealed record LocalTable(RawFeature[] Features, LevelTexts[] Texts, LocalRows Rows);

/// <summary>A table as it was read, wherever its rows are.</summary>
/// <param name="Features">What each raw value is.</param>
/// <param name="Texts">For each feature, the text behind its keys.</param>
/// <param name="Rows">The raw rows.</param>
/// <param name="Encode">Encodes them all.</param>
internal sealed record RawTable(
    RawFeature[] Features,
    LevelTexts[] Texts,
    ITrainingRows Rows,
    Func<TableCoding, EncodedRows> Encode
)
{
    public static RawTable Of(LocalTable table) => new(table.Features, table.Texts, table.Rows, coding =>
        {
            var encoded = EncodedRows.Of(table.Rows.Store, coding, table.Rows.Store.Slabs);
            encoded.Rows.Summary.DeclareLabels(table.Rows.Summary.LabelCount);
            return encoded;
        });
}

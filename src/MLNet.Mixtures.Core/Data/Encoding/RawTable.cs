using MLNet.Mixtures.Common;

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
    /// <summary>The coding that the rows are already in, if they are plain numbers.</summary>
    public TableCoding? Plain { get; private init; }

    /// <summary>The names that the user gave the features, if any.</summary>
    public IReadOnlyList<string>? Names { get; private init; } = [.. Features.Select(feature => feature.Name)];

    /// <summary>Plain numbers, to be taken as they are.</summary>
    public static RawTable OfNumbers(ITrainingRows rows, IReadOnlyList<string>? names)
    {
        var coding = TableCoding.Plain(rows.Summary.FeatureCount, rows.Summary.Count > 0 ? names : null);
        return new(coding.RawFeatures, [], rows, _ => new(rows, MeanLogFactor: 0, Unseen: [])) { Plain = coding, Names = names };
    }

    /// <summary>A feature as messages name it.</summary>
    public string Describe(int feature) => Plain is null ? $"'{Features[feature].Name}'" : Text.Feature(feature, Names);

    public static RawTable Of(LocalTable table) => new(table.Features, table.Texts, table.Rows, coding =>
        {
            var encoded = EncodedRows.Of(table.Rows.Store, coding, table.Rows.Store.Slabs);
            encoded.Rows.Summary.DeclareLabels(table.Rows.Summary.LabelCount);
            return encoded;
        });
}

using Microsoft.ML;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Tables;

/// <summary>The input columns of a table, in the order of its features.</summary>
internal sealed record TableColumns(TableColumn[] All)
{
    /// <summary>Those of a model that was fitted outside ML.NET.</summary>
    public static TableColumns Of(RawFeature[] features) =>
        new([
            .. from feature in features
            group feature by feature.Vector ?? feature.Name into own
            select new TableColumn(
                own.Key,
                own.First().Type,
                [.. own.Where(slot => slot.Vector is not null).Select((_, slot) => new Segment(slot, []))]
            ),
        ]);

    public static TableColumns Load(ArchiveReader reader) => new([.. reader.ReadList(() => TableColumn.Load(reader))]);

    public void Save(ArchiveWriter writer) => writer.WriteList(All, column => column.Save(writer));

    /// <summary>Whether they give features of these types.</summary>
    public bool Give(RawFeature[] features) =>
        All.SelectMany(column => column.FeatureTypes()).SequenceEqual(features.Select(feature => feature.Type));

    /// <summary>Finds and checks them among rows to score.</summary>
    /// <param name="input">Their schema.</param>
    /// <param name="features">The model's.</param>
    public DataViewSchema.Column[] In(DataViewSchema input, RawFeature[] features)
    {
        SchemaShape shape = InputColumns.ShapeOf(input);
        DataViewSchema.Column[] inputs = Array.ConvertAll(All, column => column.In(input, shape));
        for (int c = 0, first = 0; c < All.Length; first += All[c++].FeatureCount)
        {
            if (All[c].IsVector)
                InputColumns.RequireOrder(inputs[c], TableSchema.SlotNames(All[c], features.Skip(first)));
        }

        return inputs;
    }

    /// <summary>Reads the raw rows; see <see cref="RowColumns.Read"/>.</summary>
    public LocalTable Read(
        IDataView input,
        RowColumns others,
        RawFeature[] features,
        MixtureOptions options,
        SlabStore slabs,
        Func<int, int>? components = null
    )
    {
        LevelTexts[] texts = Array.ConvertAll(features, _ => new LevelTexts());
        LocalRows rows = others.Read(
            input,
            All.Select(column => column.Name),
            row => new TableReader(row, All, [.. All.Select(column => input.Schema[column.Name])], texts).Read,
            FitResources.CollectorOf<double>(options.Limits(), features.Length, slabs),
            components
        );
        return new(features, texts, rows);
    }
}

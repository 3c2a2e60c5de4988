using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// The two ways in which a detector's mixtures see each feature. One has the kinds that clustering infers, which show what
/// is rare. The other takes every number as it was measured, which shows what is far. Neither adds missing values, since those are slow.
/// </summary>
internal sealed class DetectorCodings
{
    /// <summary>Kinds are inferred from as many rows as in clustering. A skew is one parameter, and needs fewer.</summary>
    private const int RowsForKinds = 4096,
        RowsForSkew = 1024;

    private readonly LocalTable _table;
    private readonly double[][] _rows;
    private readonly double[] _weights;

    /// <param name="table">The features.</param>
    /// <param name="sample">Their rows.</param>
    /// <param name="rows">Those of the rows to go by.</param>
    /// <param name="kinds">Those that the user gave.</param>
    public DetectorCodings(LocalTable table, DetectorSample sample, int[] rows, IReadOnlyDictionary<string, FeatureKind>? kinds)
    {
        (_table, _rows, _weights) = (
            table,
            [.. rows.Select(row => sample.Rows[row])],
            [.. rows.Select(row => sample.Weights[row])]
        );
        RowStore first = sample.Store(rows.Take(RowsForKinds), table.Features.Length, row => row);
        Kinds = new(RawTable.Of(table), first, kinds);
        Features = sample.Scheduler.Map([.. Enumerable.Range(0, table.Features.Length)], Code);
        Whole = new(Features.Select(feature => feature.Whole));
    }

    public KindInference Kinds { get; }

    public Choices[] Features { get; }

    /// <summary>The inferred kinds, with every level.</summary>
    public TableCoding Whole { get; }

    /// <summary>The features that are not set aside.</summary>
    public int[] Used => [.. Enumerable.Range(0, Features.Length).Where(f => Features[f].Whole.Kind != FeatureKind.SetAside)];

    /// <summary>The features that are measured as numbers.</summary>
    public int[] Numbers => [.. Enumerable.Range(0, Features.Length).Where(f => Features[f].Scale is not null)];

    /// <summary>The values of a feature in all the rows.</summary>
    public Column ColumnOf(int feature) => Column.Of(_table.Features[feature], feature, _rows, _weights);

    private static NumberCoding Measured(Column column, FeatureScale scale) =>
        new(
            column.Raw,
            new(scale.Centre, scale.Spread),
            PointMass: null,
            Block: null,
            (scale.LevelStep ?? scale.Step) / scale.Spread,
            column.Values.All(double.IsInteger)
        );

    private static NumberCoding Skewed(Inferred inferred)
    {
        // The price is BIC's, for one parameter.
        NumberCoding coding = inferred
            .Skews?.Thinned(RowsForSkew)
            .Best(new int[RowsForKinds], inferred.MustSkew ? null : Math.Log(RowsForSkew) / 2)
            ?? (NumberCoding)inferred.Coding;
        return coding.Block?.Kind is not null ? coding : coding with { Block = coding.PointMass is null ? null : Blocks.Normal };
    }

    /// <summary>Kinds are inferred from only some of the rows.</summary>
    private static void RequireSupport(Column column, IndependentBlock block)
    {
        if (column.Values.Count(value => !block.Supports(value)) is > 0 and int others)
            throw KindInference.Unsupported(column.Raw, block, $"other values in {Text.Count(others, "row")}");
    }

    private Choices Code(int feature)
    {
        var (inferred, column) = (Kinds.Features[feature], Kinds.Columns[feature]);
        bool isNumber =
            inferred.Coding is NumberCoding
            || (
                inferred.Coding.Kind == FeatureKind.Discrete
                && column.Levels.Length > 2
                && Kinds.Asked(column) != FeatureKind.Categorical
            );
        if (inferred.Coding is NumberCoding { Block: { Kind: not null } block })
            RequireSupport(ColumnOf(feature), block);

        FeatureScale? scale = isNumber ? column.Measure() : null;
        FeatureCoding own = inferred.Coding is NumberCoding ? Skewed(inferred) : inferred.Coding,
            whole = own;
        if (own is LevelCoding)
        {
            column = _rows.Length > RowsForKinds ? ColumnOf(feature) : column;
            own = LevelInference.Coding(column, _table.Texts[feature], _rows.Length);
            whole = LevelInference.Coding(column, _table.Texts[feature], _rows.Length, LevelTexts.Most);
        }

        return new(whole, own, scale is null || Kinds.Asked(column) == FeatureKind.Skewed ? own : Measured(column, scale), scale);
    }

    /// <summary>One feature's codings.</summary>
    /// <param name="Whole">Its inferred kind, with every level.</param>
    /// <param name="Inferred">The same with the rarer of very many levels pooled.</param>
    /// <param name="Measured">A plain number, rounded so coarsely that an uncommon value costs about what a flag does.</param>
    /// <param name="Scale">Null unless it is measured as a number.</param>
    internal sealed record Choices(FeatureCoding Whole, FeatureCoding Inferred, FeatureCoding Measured, FeatureScale? Scale);
}

using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>One feature's coding before any skew is chosen.</summary>
/// <param name="Coding">That coding.</param>
/// <param name="Skews">Its other codings, if a skew may be chosen.</param>
/// <param name="MustSkew">Whether the user asked for one.</param>
internal sealed record Inferred(FeatureCoding Coding, NumberColumn? Skews = null, bool MustSkew = false);

/// <summary>Infers each feature's kind from a sample, where the options do not give it.</summary>
internal sealed class KindInference
{
    /// <summary>A number with no more values than this, and so many rows for each, is a code, a rating or a small count.</summary>
    private const int MostValues = 12,
        RowsPerValue = 3;

    /// <summary>Clusters of fewer categorical features than this cannot be told apart, so order and size are needed.</summary>
    private const int FewestForLevels = 3;

    /// <summary>A point mass with less of the rows than this is not worth a parameter in every cluster.</summary>
    private const double LeastPointMass = 0.005;

    /// <summary>A vector of more measurements than this is an embedding or a signal, and not a row of a table.</summary>
    private const int MostSlotsOfTable = 64;

    private readonly RawTable _table;
    private readonly Column[] _columns;
    private readonly IReadOnlyDictionary<string, FeatureKind> _kinds;
    private readonly Dictionary<string, double> _units = [];

    public KindInference(RawTable table, RowStore sample, IReadOnlyDictionary<string, FeatureKind>? kinds)
    {
        (_table, _columns, _kinds) = (table, Column.Of(table.Features, sample), kinds ?? new Dictionary<string, FeatureKind>());
        CheckKinds();
        foreach (
            var slots in _columns
                .Where(column =>
                    column.Raw.Vector is not null && Asked(column) is null or FeatureKind.Continuous && column.Levels.Length > 1
                )
                .GroupBy(column => column.Raw.Vector!)
        )
        {
            if (SharedUnit([.. slots], sample.Scheduler) is { } unit)
                _units[slots.Key] = unit;
        }

        Features = sample.Scheduler.Map([.. Enumerable.Range(0, _columns.Length)], Infer);
    }

    public Inferred[] Features { get; }

    public IReadOnlyList<Column> Columns => _columns;

    /// <summary>Whether some vector's slots are taken as they are, in one unit.</summary>
    public bool HasWideVector => _units.Count > 0;

    /// <summary>The kind given for a feature, or else for its vector.</summary>
    public FeatureKind? Asked(Column column) =>
        _kinds.TryGetValue(column.Raw.Name, out FeatureKind kind)
        || (column.Raw.Vector is { } vector && _kinds.TryGetValue(vector, out kind))
            ? kind
            : null;

    /// <summary>The complaint about a feature whose values its block cannot take.</summary>
    public static ArgumentException Unsupported(RawFeature feature, IndependentBlock block, string found) =>
        new(
            $"'{feature.Name}' is of the kind {block.Kind}, which takes {block.Support}, but it has {found}. "
                + "Correct such values or mark them as missing, or give it another kind in FeatureKinds."
        );

    public IEnumerable<MixtureWarning> Warnings()
    {
        string[] Names(Func<Column, bool> applies) =>
            [
                .. _columns
                    .Where(
                        (column, f) =>
                            Features[f].Coding.Kind == FeatureKind.SetAside
                            && Asked(column) != FeatureKind.SetAside
                            && applies(column)
                    )
                    .Select(column => $"'{column.Raw.Name}'"),
            ];
        if (Names(column => column.Values.Length == 0) is [_, ..] empty)
        {
            yield return new(
                WarningKind.FeatureSetAside,
                $"Set aside {Text.Join(empty)}, where next to nothing is observed. Check how that is loaded."
            );
        }

        if (Names(column => column.Values.Length > 0) is [_, ..] identifiers)
        {
            yield return new(
                WarningKind.FeatureSetAside,
                $"Set aside {Text.Join(identifiers)}, where most rows have a value of their own, as with an identifier. "
                    + "Leave that out of the columns, or give its kind in FeatureKinds."
            );
        }

        for (int f = 0; f < _columns.Length; f++)
        {
            foreach (
                MixtureWarning warning in Asked(_columns[f]) == FeatureKind.SetAside
                    ? []
                    : LevelInference.Warnings(_columns[f], _table.Texts[f], Features[f].Coding)
            )
            {
                yield return warning;
            }
        }
    }

    private static bool HasFewValues(Column column) =>
        column.Levels.Length <= 2
        || (column.Levels.Length <= MostValues && column.TotalWeight >= RowsPerValue * column.Levels.Length);

    /// <summary>One heavy row is a point mass only if its weight counts rows.</summary>
    private static double? PointMassOf(Column column) =>
        column.Measure().PointMass is (double value, >= LeastPointMass)
        && column.Where(each => each == value).Weights is var weights
        && (weights.Length > 1 || double.IsInteger(weights[0]))
            ? value
            : null;

    private static NumberCoding TakenAsItIs(Column column, IndependentBlock block)
    {
        foreach (double value in column.Values.Where(value => !block.Supports(value)))
            throw Unsupported(column.Raw, block, FormattableString.Invariant($"the value {value}"));
        return NumberCoding.Plain(column.Raw, block, column.Values.All(double.IsInteger));
    }

    private static double? SharedUnit(Column[] slots, Scheduler scheduler)
    {
        if (slots.Length < Intensities.FewestFeatures)
            return null;

        var scales = new FeatureScales(scheduler.Map(slots, slot => slot.Measure()));
        bool isSignal =
            slots.Length > MostSlotsOfTable && 4 * scales.Features.Count(scale => scale.LevelStep is null) > 3 * slots.Length;
        return isSignal || Intensities.Describe(scales)
            ? Math.Sqrt(scales.Features.Average(scale => scale.Spread * scale.Spread))
            : null;
    }

    private void CheckKinds()
    {
        string[] names = [.. _table.Features.Select(feature => feature.Name)];
        foreach (
            string name in _kinds.Keys.Except(names).Except(_table.Features.Select(feature => feature.Vector).OfType<string>())
        )
        {
            throw new ArgumentException($"FeatureKinds names '{name}', but the features are {Text.Join(names)}.");
        }

        foreach (
            Column column in _columns.Where(column =>
                column.Raw.Type != CellType.Number
                && Asked(column) is not (null or FeatureKind.Categorical or FeatureKind.Discrete or FeatureKind.SetAside)
            )
        )
        {
            throw new ArgumentException(
                $"FeatureKinds makes '{column.Raw.Name}' {Asked(column)}, but it does not hold numbers. "
                    + "Convert it to numbers, or leave it Categorical."
            );
        }
    }

    private Inferred Infer(int feature)
    {
        var (column, asked, rows) = (_columns[feature], Asked(_columns[feature]), _table.Rows.Summary.Count);
        bool isSlot = _units.TryGetValue(column.Raw.Vector ?? "", out double unit) && asked is null or FeatureKind.Continuous;
        if (
            asked == FeatureKind.SetAside
            || column.Values.Length == 0
            || (asked is null && !isSlot && LevelInference.IsIdentifier(column, rows))
        )
        {
            return new(new FeatureCoding(column.Raw));
        }

        if (asked is { } kind && Blocks.Of(kind) is { } block)
            return new(TakenAsItIs(column, block));

        bool hasLevels =
            column.Raw.Type != CellType.Number
            || column.Levels.Length == 1
            || asked is FeatureKind.Categorical or FeatureKind.Discrete
            || (
                asked is null
                && !isSlot
                && HasFewValues(column)
                && (column.Levels.Length == 2 || _columns.Length >= FewestForLevels)
            );
        if (hasLevels)
            return new(LevelInference.Coding(column, _table.Texts[feature], Math.Max(rows, _table.Rows.TotalWeight)));
        if (isSlot || asked == FeatureKind.Continuous)
            return new(new NumberColumn(column, pointMass: null, isSlot ? unit : null).Plain);

        // With no other feature, the rows at a point mass would fit any cluster equally well, so they are left to be one.
        double? pointMass =
            asked == FeatureKind.Piled ? column.Levels.MaxBy(level => level.Weight).Value
            : asked is null && _columns.Length > 1 ? PointMassOf(column)
            : null;
        var number = new NumberColumn(column, pointMass);
        return new(number.Plain, number, MustSkew: asked == FeatureKind.Skewed);
    }
}

using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Tables;

namespace MLNet.Mixtures.Onnx;

/// <summary>The features of a table's input columns as ONNX nodes: what <see cref="TableReader"/> reads.</summary>
internal sealed class OnnxCells(PipelineGraph graph, TableColumn[] columns, DataViewSchema.Column[] inputs)
{
    /// <summary>For each feature: its column, and its slots if that is a vector.</summary>
    private readonly (int Column, Segment Slots)[] _places =
    [
        .. columns.SelectMany((column, c) => column.Segments.DefaultIfEmpty(new(0, [])).Select(segment => (c, segment))),
    ];

    public PipelineGraph Graph => graph;

    /// <summary>Rows × those features, which must be numbers.</summary>
    public OnnxValue Numbers(int[] features)
    {
        int[] used = [.. features.Select(f => _places[f].Column).Distinct()];
        long Position(int f) =>
            used.TakeWhile(c => c != _places[f].Column).Sum(c => InputColumns.SizeOf(inputs[c].Type)) + _places[f].Slots.Start;
        return graph.Concat([.. used.Select(c => graph.Input(inputs[c]))], 1).Take(1, [.. features.Select(Position)]);
    }

    /// <summary>1 where a row has each of the named levels: rows × levels. And 1 where it has any value: rows × 1.</summary>
    public (OnnxValue Levels, OnnxValue Present) Levels(int feature, LevelCoding coding)
    {
        var (input, slots) = (inputs[_places[feature].Column], _places[feature].Slots);
        if (slots.IsOneHot)
        {
            OnnxValue hot = graph.Input(input).Apply("Abs").IsAbove(0);
            return (
                hot.Take(1, [.. coding.Texts.Select(text => (long)slots.Start + Array.IndexOf(slots.Levels, text))]),
                hot.Take(1, [.. Enumerable.Range(slots.Start, slots.Levels.Length).Select(slot => (long)slot)]).Reduce("Max", 1)
            );
        }

        if (input.Type is TextDataViewType)
        {
            OnnxValue position = graph.PositionIn(["", .. coding.Texts], input);
            return (position.IsNumber([.. coding.Texts.Select((_, code) => code + 1.0)]), position.IsNumber([0]).Complement());
        }

        if (input.Type is KeyDataViewType)
        {
            KeyValues? values = LabelNames.ValuesOf(input);
            double KeyOf(string text) => values?.KeyOf(text) ?? double.Parse(text, CultureInfo.InvariantCulture);
            OnnxValue key = graph.Input(input);
            return (key.IsNumber([.. coding.Texts.Select(KeyOf)]), IsObserved(key, values));
        }

        OnnxValue number = Numbers([feature]);
        return (number.IsNumber(coding.Values), number.IsNaN().AsNumber().Complement());
    }

    /// <summary>A key may stand for empty text, which is missing too.</summary>
    private static OnnxValue IsObserved(OnnxValue key, KeyValues? values) =>
        values is { IsSparse: true, Unlisted: "" }
            ? key.IsNumber([-1, .. values.Listed.Where(each => each.Value != "").Select(each => each.Key)]).Reduce("Max", 1)
            : key.IsNumber([0, values?.KeyOf("") ?? -1]).Reduce("Max", 1).Complement();
}

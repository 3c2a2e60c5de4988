using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Archive;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Onnx;

namespace MLNet.Mixtures;

/// <summary>What a transformer adds to each row. Columns, getters and exported values all come in one order.</summary>
internal abstract class Scoring
{
    public abstract string FeatureColumnName { get; }

    public abstract int FeatureCount { get; }

    public abstract DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, DataViewSchema.Column features);

    /// <summary>A <see cref="ValueGetter{TValue}"/> for each column, for one cursor.</summary>
    public abstract Delegate[] CreateGetters(FeatureReader features);

    public abstract OnnxValue[] Export(OnnxValue features);

    public abstract void Save(ArchiveWriter writer);

    /// <summary>ML.NET's evaluators drop rows whose scores are infinite. NaN stays NaN.</summary>
    protected static float Finite(double value) =>
        (float)(
            value > float.MaxValue ? float.MaxValue
            : value < float.MinValue ? float.MinValue
            : value
        );

    /// <summary>Writes factor × values, reusing the destination's storage.</summary>
    protected static void Write(ReadOnlySpan<double> values, double factor, ref VBuffer<float> destination)
    {
        var editor = VBufferEditor.Create(ref destination, values.Length);
        Span<float> slots = editor.Values;
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            var singles = Vector.Narrow(
                factor * new Vector<double>(values[i..]),
                factor * new Vector<double>(values[(i + Vector<double>.Count)..])
            );
            Vector.Clamp(singles, new(float.MinValue), new Vector<float>(float.MaxValue)).CopyTo(slots[i..]);
        }

        for (; i < values.Length; i++)
            slots[i] = Finite(factor * values[i]);
        destination = editor.Commit();
    }
}

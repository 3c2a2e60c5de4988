using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>What a transformer adds to each row. Columns, getters and exported values all come in one order.</summary>
internal abstract class Scoring
{
    /// <summary>Finds and checks the columns that it reads.</summary>
    public abstract DataViewSchema.Column[] InputsIn(DataViewSchema input);

    /// <summary>What is doubtful about those columns, for the log.</summary>
    public virtual string? WarningAbout(DataViewSchema.Column[] inputs) => null;

    public abstract DataViewSchema.DetachedColumn[] Columns(DataViewSchema input);

    /// <summary>A <see cref="ValueGetter{TValue}"/> for each column, for one cursor.</summary>
    public abstract Delegate[] CreateGetters(DataViewRow row, DataViewSchema.Column[] inputs);

    public abstract OnnxValue[] Export(PipelineGraph graph, DataViewSchema.Column[] inputs);

    public abstract void Save(ArchiveWriter writer);

    /// <summary>What a page shows of the model and some rows.</summary>
    public abstract PageContent Show(IDataView data);

    /// <summary>ML.NET's evaluators drop rows whose scores are infinite. NaN stays NaN.</summary>
    public static float Finite(double value) =>
        (float)(
            value > float.MaxValue ? float.MaxValue
            : value < float.MinValue ? float.MinValue
            : value
        );

    /// <summary>Writes factor × values, reusing the destination's storage.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Write(ReadOnlySpan<double> values, double factor, ref VBuffer<float> destination)
    {
        var editor = VBufferEditor.Create(ref destination, values.Length);
        Span<float> slots = editor.Values[..values.Length];
        ReadOnlySpan<Vector<double>> doubles = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<float>> singles = MemoryMarshal.Cast<float, Vector<float>>(slots);
        Vector<float> greatest = new(float.MaxValue);
        for (int v = 0; v < singles.Length; v++)
        {
            // Vector.Clamp takes several times as long, for its care of signed zeros.
            var own = Vector.Narrow(factor * doubles[2 * v], factor * doubles[2 * v + 1]);
            singles[v] = Vector.GreaterThanAny(Vector.Abs(own), greatest) ? Vector.Clamp(own, -greatest, greatest) : own;
        }

        for (int i = singles.Length * Vector<float>.Count; i < values.Length; i++)
            slots[i] = Finite(factor * values[i]);
        destination = editor.Commit();
    }
}

namespace MLNet.Mixtures.Common;

/// <summary>An ONNX graph that nodes can be added to. Everything between input and output is in double precision.</summary>
internal abstract class OnnxGraph
{
    public abstract OnnxValue Constant(IEnumerable<double> values, params long[] shape);

    public abstract OnnxValue Integers(long[] values);

    /// <summary>An attribute's value is a long, an array of them or a type.</summary>
    public abstract OnnxValue Node(string operation, OnnxValue[] inputs, params (string Name, object Value)[] attributes);

    public OnnxValue Cast(OnnxValue value, Type type) => Node("Cast", [value], ("to", type));

    public OnnxValue Concat(OnnxValue[] values, long axis) =>
        values is [var only] ? only : Node("Concat", values, ("axis", axis));
}

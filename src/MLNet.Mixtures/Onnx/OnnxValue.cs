using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures.Onnx;

/// <summary>A tensor in an ONNX graph, with operators so that exported formulas read like the others.</summary>
internal readonly record struct OnnxValue(OnnxGraph Graph, string Name)
{
    public static OnnxValue operator +(OnnxValue left, OnnxValue right) => left.Apply("Add", right);

    public static OnnxValue operator +(OnnxValue left, double right) => left.Apply("Add", right);

    public static OnnxValue operator -(OnnxValue left, OnnxValue right) => left.Apply("Sub", right);

    public static OnnxValue operator *(OnnxValue left, OnnxValue right) => left.Apply("Mul", right);

    public static OnnxValue operator *(OnnxValue left, double right) => left.Apply("Mul", right);

    public static OnnxValue operator /(OnnxValue left, OnnxValue right) => left.Apply("Div", right);

    public OnnxValue Apply(string operation) => Graph.Node(operation, [this]);

    public OnnxValue Apply(string operation, OnnxValue right) => Graph.Node(operation, [this, right]);

    public OnnxValue Apply(string operation, double right) => Apply(operation, Graph.Constant([right], 1));

    public OnnxValue Reduce(string operation, long axis, bool keep = true) =>
        Graph.Node($"Reduce{operation}", [this], ("axes", new[] { axis }), ("keepdims", keep ? 1L : 0L));

    public OnnxValue Clamp(double least, double most) => Apply("Max", least).Apply("Min", most);

    /// <summary>Within the range of single precision.</summary>
    public OnnxValue Finite() => Clamp(float.MinValue, float.MaxValue);

    /// <summary>log Σ exp over the first axis, which goes.</summary>
    public OnnxValue LogSumExp()
    {
        OnnxValue largest = Reduce("Max", 0, keep: false);
        return largest + (this - largest).Apply("Exp").Reduce("Sum", 0, keep: false).Apply("Log");
    }

    /// <summary>
    /// For each row of features, 0 if all are finite and otherwise NaN. Adding it to an output marks the rows that a
    /// graph cannot score.
    /// </summary>
    public OnnxValue ZeroOrNaN() => (this - this).Reduce("Sum", 1);

    public OnnxValue IsNaN() => Graph.Cast(this, typeof(float)).Apply("IsNaN");
}

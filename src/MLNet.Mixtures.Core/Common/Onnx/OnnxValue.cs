namespace MLNet.Mixtures.Common;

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

    public OnnxValue Reshape(params long[] shape) => Apply("Reshape", Graph.Integers(shape));

    /// <summary>The given positions along an axis.</summary>
    public OnnxValue Take(long axis, long[] positions) => Graph.Node("Gather", [this, Graph.Integers(positions)], ("axis", axis));

    /// <summary>Booleans as 1 and 0.</summary>
    public OnnxValue AsNumber() => Graph.Cast(this, typeof(double));

    public OnnxValue Complement() => this * -1 + 1;

    /// <summary>1 or 0.</summary>
    public OnnxValue IsAbove(double least) => Apply("Greater", least).AsNumber();

    /// <summary>1 or 0 for each of some numbers, along the last axis. One that is not whole is matched in single precision.</summary>
    public OnnxValue IsNumber(double[] numbers)
    {
        OnnxGraph graph = Graph;
        OnnxValue Each(Func<double, double> value) => graph.Constant(numbers.Select(value), 1, numbers.Length);
        OnnxValue exact = Apply("Equal", Each(number => number)),
            rounded = Graph.Cast(this, typeof(float)).AsNumber();
        return exact
            .Apply("Or", rounded.Apply("Equal", Each(number => double.IsInteger(number) ? double.NaN : (float)number)))
            .AsNumber();
    }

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

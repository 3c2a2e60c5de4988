using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// One mixture's formulas as ONNX nodes. Tensors are components × rows × features unless a comment says otherwise.
/// </summary>
internal sealed class OnnxMixture
{
    private readonly Mixture _mixture;
    private readonly OnnxGraph _graph;

    /// <summary>The components of each form, and their positions.</summary>
    private readonly (int[] Positions, OnnxGaussians Nodes)[] _groups;

    /// <param name="mixture">The parameters.</param>
    /// <param name="features">Rows × features.</param>
    public OnnxMixture(Mixture mixture, OnnxValue features)
    {
        (_mixture, _graph) = (mixture, features.Graph);
        _groups = [.. mixture.ByForm().Select(group => (group.Positions, new OnnxGaussians(group.Mixture, features)))];
        LogTerms =
            InOrder(group => group.DistancesSquared()) * -0.5 + _graph.Constant(mixture.LogPeakTerms(), mixture.Count, 1, 1);
    }

    /// <summary>log(weight × density): components × rows × 1.</summary>
    public OnnxValue LogTerms { get; }

    /// <summary>Rows × 1.</summary>
    public OnnxValue LogDensity() => LogTerms.LogSumExp();

    /// <summary>What <see cref="Explainer"/> computes: rows × features.</summary>
    public OnnxValue SquaredDeviations()
    {
        OnnxValue pull = InOrder(group => group.Pulls()),
            own = OnnxGaussians.PerFeature(_graph, _mixture, component => component.Density.Precisions);
        OnnxValue logTerms = LogTerms - own.Apply("Log") * 0.5,
            halfSquares = (pull / own * pull).Apply("Min", VectorMath.FarthestSquared) * 0.5;
        return ((logTerms + halfSquares).LogSumExp() - logTerms.LogSumExp()).Apply("Max", 0) * 2;
    }

    /// <summary>What each group computes for its components, put together in the order of the mixture.</summary>
    private OnnxValue InOrder(Func<OnnxGaussians, OnnxValue> value)
    {
        OnnxValue[] parts = [.. _groups.Select(group => value(group.Nodes))];
        if (parts is [var only])
            return only;
        var places = _groups
            .SelectMany(group => group.Positions)
            .Index()
            .OrderBy(each => each.Item)
            .Select(each => (long)each.Index);
        return _graph.Concat(parts, 0).Take(0, [.. places]);
    }
}

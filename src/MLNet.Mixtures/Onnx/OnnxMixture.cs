using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Kernels;

namespace MLNet.Mixtures.Onnx;

/// <summary>
/// One mixture's formulas as ONNX nodes. Tensors are components × rows × features unless a comment says otherwise.
/// </summary>
internal sealed class OnnxMixture
{
    private readonly Mixture _mixture;
    private readonly OnnxGraph _graph;

    /// <summary>
    /// The components that are stored alike, so that a diagonal one never takes d² numbers, and y − μ for them.
    /// </summary>
    private readonly (int[] Positions, Mixture Mixture, OnnxValue Centred)[] _groups;

    /// <param name="mixture">The parameters.</param>
    /// <param name="features">Rows × features.</param>
    public OnnxMixture(Mixture mixture, OnnxValue features)
    {
        (_mixture, _graph) = (mixture, features.Graph);
        _groups =
        [
            .. mixture
                .ByForm()
                .Select(group =>
                    (group.Positions, group.Mixture, features - PerFeature(group.Mixture, component => component.Gaussian.Mean))
                ),
        ];
        OnnxValue whitened = CentredTimes(component => ((MatrixGaussian)component.Density).Covariance.Whitening);
        LogTerms =
            (whitened * whitened).Reduce("Sum", 2).Apply("Min", VectorMath.FarthestSquared) * -0.5
            + _graph.Constant(mixture.LogPeakTerms(), mixture.Count, 1, 1);
        LogDensity = LogTerms.LogSumExp();
    }

    /// <summary>log(weight × density): components × rows × 1.</summary>
    public OnnxValue LogTerms { get; }

    /// <summary>Rows × 1.</summary>
    public OnnxValue LogDensity { get; }

    /// <summary>What <see cref="Explainer"/> computes: rows × features.</summary>
    public OnnxValue SquaredDeviations()
    {
        OnnxValue pull = CentredTimes(component => ((MatrixGaussian)component.Density).Covariance.Precision),
            own = PerFeature(_mixture, component => component.Density.Precisions);
        OnnxValue logTerms = LogTerms - own.Apply("Log") * 0.5,
            halfSquares = (pull / own * pull).Apply("Min", VectorMath.FarthestSquared) * 0.5;
        return ((logTerms + halfSquares).LogSumExp() - logTerms.LogSumExp()).Apply("Max", 0) * 2;
    }

    private OnnxValue PerFeature(Mixture mixture, Func<Component, double[]> values) =>
        _graph.Constant(mixture.SelectMany(values), mixture.Count, 1, mixture.FeatureCount);

    /// <summary>Each component's matrix times y − μ.</summary>
    private OnnxValue CentredTimes(Func<Component, SquareMatrix> matrix)
    {
        OnnxValue[] products = [.. _groups.Select(group => Times(group.Mixture, group.Centred, matrix))];
        if (products is [var only])
            return only;
        var places = _groups
            .SelectMany(group => group.Positions)
            .Index()
            .OrderBy(each => each.Item)
            .Select(each => (long)each.Index);
        return _graph.Node("Concat", products, ("axis", 0L)).Apply("Gather", _graph.Integers([.. places]));
    }

    private OnnxValue Times(Mixture alike, OnnxValue centred, Func<Component, SquareMatrix> matrix) =>
        ((MatrixGaussian)alike[0].Density).Covariance.IsDiagonal
            ? centred * PerFeature(alike, component => matrix(component).Values)
            : centred.Apply(
                "MatMul",
                _graph.Constant(
                    alike.SelectMany(component => matrix(component).Transpose().Values),
                    alike.Count,
                    alike.FeatureCount,
                    alike.FeatureCount
                )
            );
}

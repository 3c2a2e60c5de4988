namespace MLNet.Mixtures;

/// <summary>
/// One mixture's formulas as ONNX nodes. Tensors are components × rows × features unless a comment says otherwise.
/// </summary>
internal sealed class OnnxMixture
{
    private readonly Mixture _mixture;
    private readonly OnnxGraph _graph;
    private readonly OnnxValue _centred;

    /// <param name="mixture">The parameters.</param>
    /// <param name="features">Rows × features.</param>
    public OnnxMixture(Mixture mixture, OnnxValue features)
    {
        (_mixture, _graph) = (mixture, features.Graph);
        _centred = features - PerFeature(component => component.Mean);
        OnnxValue whitened = CentredTimes(component => component.Covariance.Whitening);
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
        OnnxValue pull = CentredTimes(component => component.Covariance.Precision),
            own = PerFeature(component => component.Covariance.Precision.Diagonal());
        OnnxValue logTerms = LogTerms - own.Apply("Log") * 0.5,
            halfSquares = (pull / own * pull).Apply("Min", VectorMath.FarthestSquared) * 0.5;
        return ((logTerms + halfSquares).LogSumExp() - logTerms.LogSumExp()).Apply("Max", 0) * 2;
    }

    private OnnxValue PerFeature(Func<Component, double[]> values) =>
        _graph.Constant(_mixture.SelectMany(values), _mixture.Count, 1, _mixture.FeatureCount);

    /// <summary>Each component's matrix times y − μ.</summary>
    private OnnxValue CentredTimes(Func<Component, SquareMatrix> matrix) =>
        _mixture.All(component => component.Covariance.IsDiagonal)
            ? _centred * PerFeature(component => matrix(component).Values)
            : _centred.Apply(
                "MatMul",
                _graph.Constant(
                    _mixture.SelectMany(component => matrix(component).Copy(diagonal: false).Transpose().Values),
                    _mixture.Count,
                    _mixture.FeatureCount,
                    _mixture.FeatureCount
                )
            );
}

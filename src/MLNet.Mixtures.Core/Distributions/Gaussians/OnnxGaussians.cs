using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>Gaussians of one form as ONNX nodes, which hold no more numbers than that form does.</summary>
/// <param name="alike">The components.</param>
/// <param name="features">Rows × features.</param>
internal sealed class OnnxGaussians(Mixture alike, OnnxValue features)
{
    /// <summary>y − μ: components × rows × features.</summary>
    private readonly OnnxValue _centred = features - PerFeature(features.Graph, alike, component => component.Gaussian.Mean);

    private bool HasFactors => alike[0].Density is FactorGaussian;

    /// <summary>A constant of components × 1 × features.</summary>
    public static OnnxValue PerFeature(OnnxGraph graph, Mixture mixture, Func<Component, double[]> values) =>
        graph.Constant(mixture.SelectMany(values), mixture.Count, 1, mixture.FeatureCount);

    /// <summary>Components × rows × 1.</summary>
    public OnnxValue DistancesSquared()
    {
        static OnnxValue Squares(OnnxValue values) => (values * values).Reduce("Sum", 2);

        // A graph's Min may pass NaN on, so each of the two terms is kept finite.
        OnnxValue whole = Squares(CentredTimes(covariance => covariance.Whitening)).Apply("Min", VectorMath.FarthestSquared);
        return HasFactors ? whole - Squares(Scores(Projections())).Apply("Min", VectorMath.FarthestSquared / 2) : whole;
    }

    /// <summary>Σ⁻¹ (y − μ): components × rows × features.</summary>
    public OnnxValue Pulls()
    {
        OnnxValue whole = CentredTimes(covariance => covariance.Precision);
        if (!HasFactors)
            return whole;

        OnnxValue projections = Projections();
        return whole - Scores(projections).Apply("MatMul", projections);
    }

    /// <summary>The covariance, or a factor analyser's noise.</summary>
    private static CovarianceMatrix MatrixOf(Component component) =>
        component.Density is FactorGaussian analyser ? analyser.Covariance.Noise : ((MatrixGaussian)component.Density).Covariance;

    /// <summary>Components × factors × features.</summary>
    private OnnxValue Projections()
    {
        WideMatrix[] projections = [.. alike.Select(component => ((FactorGaussian)component.Density).Covariance.Projection)];
        return features.Graph.Constant(
            projections.SelectMany(each => each.Values),
            alike.Count,
            projections[0].Rows,
            alike.FeatureCount
        );
    }

    /// <summary>Components × rows × factors.</summary>
    private OnnxValue Scores(OnnxValue projections) =>
        _centred.Apply("MatMul", features.Graph.Node("Transpose", [projections], ("perm", new long[] { 0, 2, 1 })));

    private OnnxValue CentredTimes(Func<CovarianceMatrix, SquareMatrix> matrix) =>
        MatrixOf(alike[0]).IsDiagonal
            ? _centred * PerFeature(features.Graph, alike, component => matrix(MatrixOf(component)).Values)
            : _centred.Apply(
                "MatMul",
                features.Graph.Constant(
                    alike.SelectMany(component => matrix(MatrixOf(component)).Transpose().Values),
                    alike.Count,
                    alike.FeatureCount,
                    alike.FeatureCount
                )
            );
}

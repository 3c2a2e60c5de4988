using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;
using ScottPlot;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>
/// The first two principal components of the joint features. They come from the mixture's own correlations, so no pass over
/// the rows is needed.
/// </summary>
internal sealed class PrincipalView : IPlaneView
{
    /// <summary>Principal components need the whole d × d correlation matrix.</summary>
    private const int MostFeatures = 2048;

    private readonly NumberCoding[] _joint;

    /// <summary>A row's place is axes × (encoded row − origin).</summary>
    private readonly Matrix<double> _axes;
    private readonly Vector<double> _origin;

    public PrincipalView(FittedMixture model)
    {
        _joint = model.Coding.Joint;
        if (_joint.Length is < 2 or > MostFeatures)
        {
            throw new ArgumentException(
                $"A projection takes from 2 to {MostFeatures} continuous features, not {_joint.Length}. "
                    + "Use MixturePlots.Clusters on two features, or MixturePlots.Density on one.",
                nameof(model)
            );
        }

        Features =
        [
            .. model
                .Coding.Features.Index()
                .Where(each => each.Item is NumberCoding { IsJoint: true })
                .Select(each => each.Index),
        ];
        var cores = new GaussianMixtureModel(model.Cores!);
        _origin = cores.Mean;
        var standardise = Matrix<double>.Build.DiagonalOfDiagonalVector(1 / cores.Variances.PointwiseSqrt());
        var covariance = cores
            .Components.Select(component =>
                component.Weight * ((component.Mean - _origin).OuterProduct(component.Mean - _origin) + component.Covariance)
            )
            .Aggregate((sum, term) => sum + term);
        Evd<double> eigen = (standardise * covariance * standardise).Evd(Symmetricity.Symmetric);

        // Each axis points the way that its leading feature rises.
        Vector<double> Axis(int rank) =>
            eigen.EigenVectors.Column(_joint.Length - rank) is var axis
            && axis.AbsoluteMaximumIndex() is var lead
            && axis[lead] * _joint[lead].Transform.Width < 0
                ? -axis
                : axis;
        string Label(int rank) =>
            Invariant($"PC {rank} ({100 * eigen.EigenValues[_joint.Length - rank].Real / _joint.Length:F0}%), ")
            + $"led by {Look.Short(_joint[Axis(rank).AbsoluteMaximumIndex()].Raw.Name)}";
        (_axes, Labels) = (Matrix<double>.Build.DenseOfRowVectors(Axis(1), Axis(2)) * standardise, (Label(1), Label(2)));
    }

    public (string X, string Y) Labels { get; }

    public int[] Features { get; }

    public Coordinates Place(double[] row, Random jitter) =>
        _axes * (CreateVector.Dense(_joint.Length, line => _joint[line].Transform.Apply(row[Features[line]]).Value) - _origin)
            is var point
            ? new(point[0], point[1])
            : default;

    public (Vector<double> Centre, Matrix<double> Scale)? Place(Gaussian core) =>
        (
            _axes * (CreateVector.Dense(core.Mean) - _origin),
            (_axes * GaussianComponent.ToMathNet(core.Spread(diagonal: false))).TransposeAndMultiply(_axes)
        );

    public void SetTicks(Plot plot) { }
}

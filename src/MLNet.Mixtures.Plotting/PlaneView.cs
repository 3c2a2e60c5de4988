using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>A linear map of rows onto the page, Axes × (row − Origin), and what its two directions are called.</summary>
internal sealed record PlaneView(Matrix<double> Axes, Vector<double> Origin, string XLabel, string YLabel)
{
    /// <summary>Principal components need the whole d × d correlation matrix.</summary>
    private const int MostFeaturesToProject = 2048;

    public static PlaneView OfFeatures(int x, int y, string[] names) =>
        new(
            Matrix<double>.Build.Dense(2, names.Length, (axis, f) => f == (axis == 0 ? x : y) ? 1 : 0),
            Vector<double>.Build.Dense(names.Length),
            names[x],
            names[y]
        );

    /// <summary>The principal components of the mixture's own correlations, so that no pass over the rows is needed.</summary>
    public static PlaneView OfPrincipalComponents(GaussianMixtureModel model, string[] names)
    {
        if (names.Length > MostFeaturesToProject)
        {
            throw new ArgumentException(
                $"A projection takes at most {MostFeaturesToProject} features, not {names.Length}. "
                    + "Use MixturePlots.Clusters on two of them.",
                nameof(model)
            );
        }

        Vector<double> mean = model.Mean;
        var standardise = Matrix<double>.Build.DiagonalOfDiagonalVector(1 / model.Variances.PointwiseSqrt());
        var covariance = model
            .Components.Select(component =>
                component.Weight * ((component.Mean - mean).OuterProduct(component.Mean - mean) + component.Covariance)
            )
            .Aggregate((sum, term) => sum + term);
        Evd<double> eigen = (standardise * covariance * standardise).Evd(Symmetricity.Symmetric);

        // Each axis points the way that its leading feature rises.
        Vector<double> Axis(int rank) =>
            eigen.EigenVectors.Column(names.Length - rank) is var axis && axis[axis.AbsoluteMaximumIndex()] < 0 ? -axis : axis;
        string Label(int rank) =>
            Invariant($"PC {rank} ({100 * eigen.EigenValues[names.Length - rank].Real / names.Length:F0}%), ")
            + Invariant($"led by {names[Axis(rank).AbsoluteMaximumIndex()]}");
        return new(Matrix<double>.Build.DenseOfRowVectors(Axis(1), Axis(2)) * standardise, mean, Label(1), Label(2));
    }

    public Vector<double> Map(Vector<double> row) => Axes * (row - Origin);

    public Matrix<double> Map(Matrix<double> covariance) => (Axes * covariance).TransposeAndMultiply(Axes);
}

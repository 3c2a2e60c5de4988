using MLNet.Mixtures.Data;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>Looks through the seam, for code that knows its components to be Gaussian.</summary>
internal static class GaussianViews
{
    extension(Component component)
    {
        public Gaussian Gaussian => (Gaussian)component.Density;
    }

    extension(Statistics statistics)
    {
        /// <summary>The moments of a component, from a pass that gathered diagonal or full scatter.</summary>
        public MatrixMoments MatrixMomentsOf(int component) => (MatrixMoments)statistics.MomentsOf(component);
    }

    extension(FeatureScales scales)
    {
        /// <summary>One Gaussian that spans the data, to measure distance by and to take first moments about.</summary>
        public MatrixGaussian Overall() =>
            new(
                scales.Centres,
                CovarianceMatrix.Create(
                    SquareMatrix.OfDiagonal([.. scales.Features.Select(feature => feature.Spread * feature.Spread)])
                )
            );
    }
}

using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Distributions;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>A map of a model's rows and components onto the page.</summary>
internal interface IPlaneView
{
    (string X, string Y) Labels { get; }

    /// <summary>The features that a row's place depends on.</summary>
    int[] Features { get; }

    /// <summary>Where a raw row goes once its numbers are filled in; NaN if it has no place.</summary>
    Coordinates Place(double[] row, Random jitter);

    /// <summary>A component's centre and scale matrix on the page; null if it is no ellipse there.</summary>
    (Vector<double> Centre, Matrix<double> Scale)? Place(Gaussian core);

    /// <summary>For a plot whose limits are set.</summary>
    void SetTicks(Plot plot);
}

using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>Two features, one along each axis.</summary>
internal sealed class FeatureView(TableCoding coding, int x, int y) : IPlaneView
{
    /// <summary>The rows of one level are spread over this share of the way between two, so that they do not hide each other.</summary>
    private const double Jitter = 0.6;

    private readonly FeatureAxis[] _axes = [new(coding.Features[x]), new(coding.Features[y])];

    public (string X, string Y) Labels => (_axes[0].Label, _axes[1].Label);

    public int[] Features { get; } = [x, y];

    public Coordinates Place(double[] row, Random jitter)
    {
        double Along(int axis) =>
            _axes[axis].Place(row[Features[axis]]) + (_axes[axis].HasLevels ? Jitter * (jitter.NextDouble() - 0.5) : 0);
        return new(Along(0), Along(1));
    }

    public (Vector<double> Centre, Matrix<double> Scale)? Place(Gaussian core)
    {
        int[] lines = Array.ConvertAll(Features, f => coding.LinesOf(f).Value);
        if (lines.Any(line => line < 0 || line >= coding.JointCount))
            return null;

        Gaussian plane = core.Marginal(lines);
        var slopes = CreateMatrix.Diagonal(2, 2, axis => _axes[axis].PlaceEncoded(1) - _axes[axis].PlaceEncoded(0));
        return (
            CreateVector.Dense(2, axis => _axes[axis].PlaceEncoded(plane.Mean[axis])),
            slopes * GaussianComponent.ToMathNet(plane.Spread(diagonal: false)) * slopes
        );
    }

    public void SetTicks(Plot plot)
    {
        _axes[0].SetTicks(plot.Axes.Bottom);
        _axes[1].SetTicks(plot.Axes.Left);
    }
}

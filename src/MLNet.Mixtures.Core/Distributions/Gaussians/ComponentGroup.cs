using System.Numerics.Tensors;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>The components of a model that have one form, laid out to score a single row.</summary>
/// <param name="positions">Where each of them stands in the model.</param>
internal abstract class ComponentGroup(int[] positions)
{
    public int[] Positions { get; } = positions;

    public abstract int ScratchLength { get; }

    public static ComponentGroup Of(int[] positions, Mixture alike) =>
        alike[0].Density is FactorGaussian ? new Analysers(positions, alike) : new Matrices(positions, alike);

    public static PanelComponent ForPanel(Component component) =>
        new(component.LogPeakTerm, component.Gaussian.Mean, ((MatrixGaussian)component.Density).Covariance.Whitening);

    /// <summary>Writes log(weight × density) for each, and perhaps −∞ up to a whole number of vectors.</summary>
    public abstract void LogTerms(double[] row, Span<double> scratch, Span<double> result);

    /// <summary>Their lanes are components.</summary>
    private sealed class Matrices(int[] positions, Mixture alike) : ComponentGroup(positions)
    {
        private readonly ComponentPanels _panels = new([.. alike.Select(ForPanel)], KernelSet.Best.Width);

        public override int ScratchLength => _panels.ScratchLength;

        public override void LogTerms(double[] row, Span<double> scratch, Span<double> result) =>
            KernelSet.Best.RowLogTerms(row, _panels, scratch, result);
    }

    /// <summary>Their lanes are features.</summary>
    private sealed class Analysers(int[] positions, Mixture alike) : ComponentGroup(positions)
    {
        private readonly double[] _logPeakTerms = alike.LogPeakTerms();

        public override int ScratchLength => alike.FeatureCount + ((FactorGaussian)alike[0].Density).Covariance.Factors;

        public override void LogTerms(double[] row, Span<double> scratch, Span<double> result)
        {
            Span<double> centred = scratch[..row.Length],
                scores = scratch[row.Length..ScratchLength];
            for (int j = 0; j < alike.Count; j++)
            {
                var gaussian = (FactorGaussian)alike[j].Density;
                TensorPrimitives.Subtract<double>(row, gaussian.Mean, centred);
                scores.Clear();
                KernelSet.Best.AddDots(centred, gaussian.Covariance.Projection.Values, 1, scores.Length, row.Length, scores);
                TensorPrimitives.Multiply(centred, gaussian.Covariance.Noise.Whitening.Values, centred);
                result[j] =
                    _logPeakTerms[j]
                    - 0.5 * VectorMath.AtMostFarthest(Vectors.Dot(centred, centred) - Vectors.Dot(scores, scores));
            }
        }
    }
}

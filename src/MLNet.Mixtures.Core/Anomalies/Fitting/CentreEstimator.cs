using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The M-step of k-means over a table. All components have one spread, so the likeliest is the nearest.</summary>
internal sealed class CentreEstimator : Estimator
{
    /// <summary>Tails so heavy keep a wild row from moving its component, and one odd feature from drowning the rest.</summary>
    public const double Freedom = 4;

    private readonly CovarianceMatrix? _unit;

    /// <summary>The statistics of one typical row's independent features.</summary>
    private readonly double[] _oneRow;

    public CentreEstimator(BlockLayout layout, RowStore rows)
    {
        _unit = layout.JointCount == 0 ? null : CovarianceMatrix.Create(SquareMatrix.Uniform(layout.JointCount, 1));

        // Half a row spread evenly keeps a level that these rows lack from being impossible.
        var even = IndependentParameters.Blank(layout);
        var all = rows.Pass(Mixture.Of(DensityOf(new double[layout.JointCount], even)), new(ScatterKind.Diagonal)).MomentsOf(0);
        Overall = IndependentParameters.Estimate(layout, Vectors.Offset(all.Sums, 0.5, even.PriorRow()), all.Support + 0.5);
        _oneRow = Overall.PriorRow();
    }

    /// <summary>The independent features of all the rows.</summary>
    public IndependentParameters Overall { get; }

    public override bool ForbidsFloor => false;

    /// <summary>A component about an encoded row.</summary>
    public Density About(double[] row) =>
        DensityOf(
            Array.ConvertAll(row[..Overall.Layout.JointCount], value => double.IsNaN(value) ? 0 : value),
            Overall.SeededAt(row)
        );

    /// <summary>A component's independent features, each with so many rows' worth of <see cref="Overall"/> added.</summary>
    public IndependentParameters Shrunk(Moments moments, Func<int, double> priorRows)
    {
        double[] sums = [.. moments.Sums];
        foreach (var (f, feature) in Overall.Layout.Features.Index())
            Vectors.AddScaled(sums.AsSpan(feature.Sums), priorRows(f), _oneRow.AsSpan(feature.Sums));
        return IndependentParameters.Estimate(Overall.Layout, sums, moments.Support);
    }

    /// <summary>Levels go halfway to those of all the rows, so that one of them cannot outweigh every distance.</summary>
    public override Density UpdateCentre(Density density, Moments moments) =>
        DensityOf(moments.Core?.Mean ?? [], Shrunk(moments, _ => moments.Support));

    public override Density[] UpdateSpreads(Density[] densities, Moments[] moments) => densities;

    public override Moments MomentsOf(Density density, double support) =>
        throw new NotSupportedException("K-means is never extrapolated.");

    private Density DensityOf(double[] centre, IndependentParameters independent) =>
        Density.Of(_unit is null ? null : Gaussian.Of(centre, _unit), Freedom, independent);
}

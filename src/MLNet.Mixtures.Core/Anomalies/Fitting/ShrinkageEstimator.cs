using System.Numerics.Tensors;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Makes components of cells that have too few rows to stand alone, by drawing each towards all the others.</summary>
internal sealed class ShrinkageEstimator
{
    /// <summary>Tails so heavy keep a wild row from moving its cell, and one odd feature from drowning the rest.</summary>
    private const double Freedom = 4;

    /// <summary>The rows that a correlation needs for each feature before half of it is believed.</summary>
    private const double RowsPerCorrelation = 4;

    /// <summary>The least and most rows' worth of the overall margins that a cell gets; a normal margin gets the third.</summary>
    private const double LeastPrior = 1,
        MostPrior = 1000,
        NormalPrior = 10;

    private readonly MemberPlan _plan;
    private readonly BlockLayout _layout;
    private readonly CovarianceMatrix? _unit;
    private readonly IndependentParameters _overall;

    /// <summary>The margins' statistics of one typical row.</summary>
    private readonly double[] _oneRow;

    public ShrinkageEstimator(MemberPlan plan, BlockLayout layout, RowStore rows)
    {
        (_plan, _layout) = (plan, layout);
        _unit = layout.JointCount == 0 ? null : CovarianceMatrix.Create(SquareMatrix.Uniform(layout.JointCount, 1));

        // Half a row spread evenly keeps a level that these rows lack from being impossible.
        var even = IndependentParameters.Blank(layout);
        var all = rows.Pass(Mixture.Of(DensityOf(new double[layout.JointCount], even)), new(ScatterKind.Diagonal)).MomentsOf(0);
        _overall = IndependentParameters.Estimate(layout, Vectors.Offset(all.Sums, 0.5, even.PriorRow()), all.Support + 0.5);
        _oneRow = _overall.PriorRow();
    }

    /// <summary>A cell about an encoded row. All cells have the same spread, so the likeliest is the nearest.</summary>
    public Density About(double[] row) =>
        DensityOf(Array.ConvertAll(row[.._layout.JointCount], value => double.IsNaN(value) ? 0 : value), _overall.SeededAt(row));

    /// <summary>A cell for each level on a line, and alike in all else.</summary>
    public IEnumerable<Density> ByLevel(int line) =>
        Enumerable
            .Range(0, _overall.AtLine(line).Length)
            .Select(level =>
                About([
                    .. Enumerable
                        .Range(0, _plan.Coding.Width)
                        .Select(own =>
                            own == line ? level
                            : own < _layout.JointCount ? 0
                            : BlockFeature.Missing
                        ),
                ])
            );

    /// <summary>The same about the centres of some cells.</summary>
    public Mixture Move(Moments[] cells) =>
        new(cells.Select(cell => new Component(1, DensityOf(Joint(cell)?.Mean ?? [], IndependentOf(cell, _ => cell.Support)))));

    public Mixture Fit(Moments[] cells)
    {
        double total = cells.Sum(cell => cell.Support);
        SquareMatrix pooled = _unit is null ? default : Pooled(cells, total);
        double[] priors = Array.ConvertAll(_layout.Features, feature => PriorRows(cells, feature));
        return new(
            cells.Select(cell => new Component(
                cell.Support / total,
                Density.Of(_unit is null ? null : Core(cell, pooled), Freedom, IndependentOf(cell, f => priors[f]))
            ))
        );
    }

    private static MatrixMoments? Joint(Moments cell) => cell.Joint is null ? null : MatrixMoments.Of(cell);

    private Density DensityOf(double[] centre, IndependentParameters independent) =>
        Density.Of(_unit is null ? null : Gaussian.Of(centre, _unit), Freedom, independent);

    /// <summary>The covariance within cells, with its correlations weakened as far as the rows are few.</summary>
    private SquareMatrix Pooled(Moments[] cells, double total)
    {
        var pooled = SquareMatrix.Combine(
            [.. cells.Select(cell => Joint(cell)!.Spread)],
            [.. cells.Select(cell => cell.Support / total)]
        );
        double belief = total / (total + RowsPerCorrelation * _layout.JointCount);
        return SquareMatrix.Combine([pooled, pooled.Copy(diagonal: true).Copy(pooled.IsDiagonal)], [belief, 1 - belief]);
    }

    private Gaussian Core(Moments cell, SquareMatrix pooled)
    {
        double own = cell.Support / (cell.Support + _plan.PriorRows);
        var spread = SquareMatrix.Combine([Joint(cell)!.Spread, pooled], [own, 1 - own]);
        for (int f = 0; f < spread.Size; f++)
            spread[f, f] = Math.Max(0, spread[f, f]) + _plan.Noise[f];
        return Gaussian.Of(Joint(cell)!.Mean, CovarianceMatrix.Create(spread));
    }

    private IndependentParameters IndependentOf(Moments cell, Func<int, double> priorRows)
    {
        double[] sums = [.. cell.Sums];
        foreach (var (f, feature) in _layout.Features.Index())
            Vectors.AddScaled(sums.AsSpan(feature.Sums), priorRows(f), _oneRow.AsSpan(feature.Sums));
        return IndependentParameters.Estimate(_layout, sums, cell.Support);
    }

    /// <summary>
    /// The strength of the Dirichlet prior under which cells would differ in a feature's levels as much as these do, by
    /// Pearson's χ². A feature that the cells decide keeps its zeros, and one that they do not is the same in all.
    /// </summary>
    private double PriorRows(Moments[] cells, BlockFeature feature)
    {
        if (feature.Levels == 0)
            return NormalPrior;

        ReadOnlySpan<double> shares = _overall[feature];
        var (chiSquare, rows) = (0.0, 0.0);
        foreach (Moments cell in cells)
        {
            ReadOnlySpan<double> counts = cell.Sums.AsSpan(feature.Sums);
            double observed = TensorPrimitives.Sum(counts);
            for (int level = 0; level < counts.Length && observed > 0; level++)
                chiSquare += (counts[level] - observed * shares[level]) * (counts[level] / observed / shares[level] - 1);
            rows += observed;
        }

        double excess = chiSquare / ((cells.Length - 1) * (shares.Length - 1)) - 1;
        return excess is > 0 and < double.PositiveInfinity
                ? Math.Clamp((rows / cells.Length - 1) / excess - 1, LeastPrior, MostPrior)
            : cells.Length == 1 ? LeastPrior
            : MostPrior;
    }
}

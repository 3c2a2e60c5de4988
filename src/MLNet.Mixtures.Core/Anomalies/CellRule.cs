using System.Numerics.Tensors;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Makes components of cells that have too few rows to stand alone, by drawing each towards all the others.</summary>
internal sealed class CellRule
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
    private readonly MarginLayout _layout;
    private readonly CovarianceMatrix? _unit;
    private readonly Margins _overall;

    /// <summary>The margins' statistics of one typical row.</summary>
    private readonly double[] _oneRow;

    public CellRule(MemberPlan plan, MarginLayout layout, RowStore rows)
    {
        (_plan, _layout) = (plan, layout);
        _unit = layout.FirstLine == 0 ? null : CovarianceMatrix.Create(SquareMatrix.Uniform(layout.FirstLine, 1));

        // Half a row spread evenly keeps a level that these rows lack from being impossible.
        var even = Margins.Of(layout, new double[layout.Size], 1);
        var all = (TableMoments)
            rows.Pass(Mixture.Of(Density(new double[layout.FirstLine], even)), new(ScatterKind.Diagonal)).MomentsOf(0);
        _overall = Margins.Of(layout, Vectors.Offset(all.Sums, 0.5, even.OneRow()), all.Support + 0.5);
        _oneRow = _overall.OneRow();
    }

    /// <summary>A cell about an encoded row. All cells have the same spread, so the likeliest is the nearest.</summary>
    public TableDensity About(double[] row) =>
        Density(Array.ConvertAll(row[.._layout.FirstLine], value => double.IsNaN(value) ? 0 : value), _overall.HalfwayTo(row));

    /// <summary>A cell for each level on a line, and alike in all else.</summary>
    public IEnumerable<TableDensity> ByLevel(int line) =>
        Enumerable
            .Range(0, _overall.AtLine(line).Length)
            .Select(level =>
                About([
                    .. Enumerable
                        .Range(0, _plan.Coding.Width)
                        .Select(own =>
                            own == line ? level
                            : own < _layout.FirstLine ? 0
                            : TableCoding.Absent
                        ),
                ])
            );

    /// <summary>The same about the centres of some cells.</summary>
    public Mixture Move(TableMoments[] cells) =>
        new(cells.Select(cell => new Component(1, Density(Joint(cell)?.Mean ?? [], MarginsOf(cell, _ => cell.Support)))));

    public Mixture Fit(TableMoments[] cells)
    {
        double total = cells.Sum(cell => cell.Support);
        SquareMatrix pooled = _unit is null ? default : Pooled(cells, total);
        double[] priors = [.. Enumerable.Range(0, _layout.Count).Select(f => PriorRows(cells, f))];
        return new(
            cells.Select(cell => new Component(
                cell.Support / total,
                TableDensity.Of(_unit is null ? null : Core(cell, pooled), Freedom, MarginsOf(cell, f => priors[f]))
            ))
        );
    }

    private static MatrixMoments? Joint(TableMoments cell) => ((StudentMoments?)cell.Joint)?.Weighted;

    private TableDensity Density(double[] centre, Margins margins) =>
        TableDensity.Of(_unit is null ? null : new MatrixGaussian(centre, _unit), Freedom, margins);

    /// <summary>The covariance within cells, with its correlations weakened as far as the rows are few.</summary>
    private SquareMatrix Pooled(TableMoments[] cells, double total)
    {
        var pooled = SquareMatrix.Combine(
            [.. cells.Select(cell => Joint(cell)!.Spread)],
            [.. cells.Select(cell => cell.Support / total)]
        );
        double belief = total / (total + RowsPerCorrelation * _layout.FirstLine);
        return SquareMatrix.Combine([pooled, pooled.Copy(diagonal: true).Copy(pooled.IsDiagonal)], [belief, 1 - belief]);
    }

    private MatrixGaussian Core(TableMoments cell, SquareMatrix pooled)
    {
        double own = cell.Support / (cell.Support + _plan.PriorRows);
        var spread = SquareMatrix.Combine([Joint(cell)!.Spread, pooled], [own, 1 - own]);
        for (int f = 0; f < spread.Size; f++)
            spread[f, f] = Math.Max(0, spread[f, f]) + _plan.Noise[f];
        return new(Joint(cell)!.Mean, CovarianceMatrix.Create(spread));
    }

    private Margins MarginsOf(TableMoments cell, Func<int, double> priorRows)
    {
        double[] sums = [.. cell.Sums];
        for (int f = 0; f < _layout.Count; f++)
            Vectors.AddScaled(sums.AsSpan(_layout[f]), priorRows(f), _oneRow.AsSpan(_layout[f]));
        return Margins.Of(_layout, sums, cell.Support);
    }

    /// <summary>
    /// The strength of the Dirichlet prior under which cells would differ in a feature's levels as much as these do, by
    /// Pearson's χ². A feature that the cells decide keeps its zeros, and one that they do not is the same in all.
    /// </summary>
    private double PriorRows(TableMoments[] cells, int feature)
    {
        if (feature >= _layout.LevelledCount)
            return NormalPrior;

        ReadOnlySpan<double> shares = _overall[feature];
        var (chiSquare, rows) = (0.0, 0.0);
        foreach (TableMoments cell in cells)
        {
            ReadOnlySpan<double> counts = cell.Sums.AsSpan(_layout[feature]);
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

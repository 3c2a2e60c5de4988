using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Which rows a fit leaves out: those with the lowest density under some mixtures, apart from the cores of real
/// clusters. The cut is set on a sample and can then be applied to any rows.
/// </summary>
/// <param name="Fraction">The share of the sample that is left out.</param>
/// <param name="Mixtures">The mixtures.</param>
/// <param name="Cores">The rows that are spared.</param>
/// <param name="Levels">What any row is forgiven.</param>
/// <param name="Cutoff">Rows more outlying than this are left out.</param>
internal sealed record TrimRule(
    double Fraction,
    Mixture[] Mixtures,
    ComponentCore[] Cores,
    UncommonLevels Levels,
    double Cutoff = 0
)
{
    /// <summary>The rule with the cut that leaves out its share of a sample.</summary>
    public TrimRule CutOn(RowStore sample) => this with { Cutoff = OutlyingnessAt(sample, 1 - Fraction) };

    /// <summary>
    /// The rule for a later batch. It keeps its cut, so that even a few rows are judged as the first ones were. But a
    /// batch that has moved must still be learned from, so it loses at most twice the share, and one row for chance.
    /// </summary>
    public TrimRule LimitedOn(RowStore sample) =>
        1 - Math.Min(2 * Fraction, (1 + Fraction) / 2) - 1.0 / sample.Count is > 0 and double kept
            ? this with
            {
                Cutoff = Math.Max(Cutoff, OutlyingnessAt(sample, kept)),
            }
            : this;

    /// <summary>The positions of the rows that are kept.</summary>
    public IEnumerable<long> KeptRows(RowStore rows)
    {
        // One bit for each row, and so one number for each tile.
        var dropped = new UInt128[(rows.Count + TileShape.Rows - 1) / TileShape.Rows];
        rows.WithoutLabels()
            .VisitTiles(evaluator =>
            {
                Span<double> outlyingness = stackalloc double[evaluator.Tile.Count];
                Outlyingness(evaluator, outlyingness);
                UInt128 bits = 0;
                for (int i = 0; i < outlyingness.Length; i++)
                    bits |= outlyingness[i] > Cutoff ? UInt128.One << i : 0;
                dropped[evaluator.Tile.FirstRow / TileShape.Rows] = bits;
            });

        for (long row = 0; row < rows.Count; row++)
        {
            if ((dropped[row / TileShape.Rows] >> (int)(row % TileShape.Rows) & 1) == 0)
                yield return row;
        }
    }

    /// <summary>What <see cref="Cutoff"/> is compared with, for each row of a sample; −∞ within a core.</summary>
    public double[] OutlyingnessOf(RowStore sample) => sample.WithoutLabels().PerRow(Outlyingness);

    private double OutlyingnessAt(RowStore sample, double share) =>
        Quantile.Weighted(OutlyingnessOf(sample), [.. sample.Weights()], share);

    private void Outlyingness(TileEvaluator evaluator, Span<double> result)
    {
        Levels.Costs(evaluator.Tile, result);
        Vectors.AddScaled(result, -1 - Mixtures.Length, result);

        var buffers = new GaussianBuffers();
        foreach (var mixture in Mixtures)
        {
            evaluator.Expect(mixture, mixture.LogPeakTerms());
            Vectors.AddScaled(result, -1, evaluator.LogDensities);
            foreach (var run in evaluator.Tile.MissingRuns.Where(run => run.Start < evaluator.Tile.Count))
            {
                Conditioner conditioner = mixture.MaxBy(component => component.Weight)!.Gaussian.Given(run.Missing, buffers);
                foreach (ref double outlyingness in result[run.Start..Math.Min(result.Length, run.Start + run.Count)])
                    outlyingness += conditioner.Entropy;
            }
        }

        foreach (var core in Cores)
        {
            ReadOnlySpan<double> closeness = evaluator.Closeness(core.Density);
            for (int i = 0; i < result.Length; i++)
            {
                if (closeness[i] >= core.LeastCloseness)
                    result[i] = double.NegativeInfinity;
            }
        }
    }
}

namespace MLNet.Mixtures;

/// <summary>
/// Decides which rows a fit should leave out: those with the lowest density under some mixtures, the judges, apart
/// from the cores of real clusters. The cut is set on a sample and can then be applied to any rows.
/// </summary>
internal sealed class Trimming
{
    private const int Rounds = 5;

    private readonly RowStore _sample;
    private readonly double _fraction,
        _cutoff;
    private readonly Mixture[] _judges;
    private readonly ClusterCore[] _cores;

    private readonly QuickFitter _fitter;
    private readonly UncommonLevels _levels;

    private Trimming(
        RowStore sample,
        double fraction,
        Mixture[] judges,
        ClusterCore[] cores,
        QuickFitter fitter,
        UncommonLevels levels
    )
    {
        (_sample, _fraction, _judges, _cores, _fitter, _levels) = (sample, fraction, judges, cores, fitter, levels);
        double[] oddness = sample.WithoutLabels().PerRow(Oddness);
        _cutoff = Quantile.Weighted(oddness, [.. sample.Weights()], 1 - fraction);
    }

    public static int SampleSizeFor(int features) => Math.Clamp((1 << 21) / features, 256, 1 << 14);

    /// <summary>
    /// A trimming that assumes no particular model. Its judges are small mixtures, each refitted without the rows that
    /// it finds least likely, so that outliers do not get a component of their own and pass for normal.
    /// </summary>
    public static Trimming ByConsensus(RowStore rows, double fraction, QuickFitter fitter, FeatureScales scales, Random random)
    {
        RowStore sample = RowSampler.Sample(rows.WithoutLabels(), SampleSizeFor(rows.FeatureCount), random.Next(), guide: null);
        var levels = new UncommonLevels(scales);
        var crude = new Trimming(sample, fraction, [new Mixture([fitter.Overall()])], [], fitter, levels);
        RowStore central = crude.Keep(sample);
        Mixture[] judges = QuickFitter.ForEach(
            QuickFitter.Supported([1, 2, 4], central),
            rows.Scheduler,
            random,
            (count, type, own) => crude.Concentrate(fitter.Seed(central, count, type, own), fitter.Rule(type), sample).Mixture
        );
        return new(
            sample,
            fraction,
            judges,
            ClusterCore.Find(sample, Math.Clamp(1 - 2 * fraction, 0.5, 0.8), fitter, random),
            fitter,
            levels
        );
    }

    /// <summary>
    /// Alternates between fitting a mixture to the rows kept and letting it choose them. Returns it, and the trimming
    /// that it judges.
    /// </summary>
    /// <param name="mixture">The start.</param>
    /// <param name="rule">Its M-step.</param>
    /// <param name="rows">A sample to fit on.</param>
    public (Mixture Mixture, Trimming Trimming) Concentrate(Mixture mixture, UpdateRule rule, RowStore rows)
    {
        Trimming trimming = this;
        for (int round = 0; round < Rounds; round++)
        {
            mixture = _fitter.Improve(trimming.Keep(rows), mixture, rule, cycles: 3);
            trimming = new Trimming(_sample, _fraction, [mixture], _cores, _fitter, _levels);
        }

        return (mixture, trimming);
    }

    /// <summary>A copy of the rows that are kept.</summary>
    private RowStore Keep(RowStore rows) => rows.Select(KeptRows(rows).Select(row => new RowChoice(row)));

    /// <summary>The positions of the rows that are kept; all of them if none would be.</summary>
    public IEnumerable<long> KeptRows(RowStore rows)
    {
        // One bit for each row, and so one number for each tile.
        var dropped = new UInt128[(rows.Count + TileShape.Rows - 1) / TileShape.Rows];
        long total = 0;
        rows.WithoutLabels()
            .VisitTiles(evaluator =>
            {
                Span<double> oddness = stackalloc double[evaluator.Tile.Count];
                Oddness(evaluator, oddness);
                UInt128 bits = 0;
                for (int i = 0; i < oddness.Length; i++)
                    bits |= oddness[i] > _cutoff ? UInt128.One << i : 0;
                dropped[evaluator.Tile.FirstRow / TileShape.Rows] = bits;
                Interlocked.Add(ref total, (long)UInt128.PopCount(bits));
            });

        for (long row = 0; row < rows.Count; row++)
        {
            if (total == rows.Count || (dropped[row / TileShape.Rows] >> (int)(row % TileShape.Rows) & 1) == 0)
                yield return row;
        }
    }

    private void Oddness(TileEvaluator evaluator, Span<double> result)
    {
        _levels.Costs(evaluator.Tile, result);
        Vectors.AddScaled(result, -1 - _judges.Length, result);

        var conditioner = new Conditioner();
        foreach (var judge in _judges)
        {
            evaluator.Expect(judge, judge.LogPeakTerms());
            Vectors.AddScaled(result, -1, evaluator.LogDensities);
            foreach (var run in evaluator.Tile.Gaps.Where(run => run.Start < evaluator.Tile.Count))
            {
                conditioner.Prepare(judge.MaxBy(component => component.Weight)!, run.Missing);
                foreach (ref double oddness in result[run.Start..Math.Min(result.Length, run.Start + run.Count)])
                    oddness += conditioner.Entropy;
            }
        }

        foreach (var core in _cores)
        {
            ReadOnlySpan<double> closeness = evaluator.Closeness(core.Component);
            for (int i = 0; i < result.Length; i++)
            {
                if (closeness[i] >= core.LeastCloseness)
                    result[i] = double.NegativeInfinity;
            }
        }
    }
}

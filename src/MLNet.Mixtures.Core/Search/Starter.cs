namespace MLNet.Mixtures;

/// <summary>Begins single trials on a sample: from nothing, or from a trial of another structure.</summary>
internal sealed class Starter(Workbench bench)
{
    public Trial Seed(int count, CovarianceStructure structure, CovarianceMatrix metric, double[]?[] known, int seed)
    {
        // Seeding costs about nine passes, which are diagonal ones unless the metric is full.
        bool diagonalPasses = !structure.IsDiagonal && metric.IsDiagonal;
        bench.Spend(bench.Rows, count, diagonalPasses ? CovarianceStructure.Of(CovarianceType.Diagonal) : structure, passes: 9);

        var seeder = new Seeder(bench.Blurred, metric, bench.Scales.Centres, new Random(seed));
        return bench.Begin(seeder.Start(count, bench.Rule(structure), rounds: 6, known), structure);
    }

    /// <summary>Begins a trial of another structure from a trial's posteriors.</summary>
    public Trial Convert(Trial trial, CovarianceStructure structure)
    {
        var solver = new EmSolver(bench.Blurred, bench.Rule(structure));
        return bench.Begin(solver.Cycle(solver.Open(trial.Mixture)), structure);
    }

    /// <summary>
    /// Starts differ in how they measure distance: most in each feature's own spread, and every fourth after whitening,
    /// which sees thin layers. A structure that is tied to the features' units is seeded in those units.
    /// </summary>
    public CovarianceMatrix Metric(int start, CovarianceStructure structure)
    {
        Component overall = bench.Scales.Overall();
        if (structure.Shape == Sharing.Identity)
            return CovarianceMatrix.Create(SquareMatrix.Uniform(overall.Mean.Length, overall.Covariance.Matrix.Values.Average()));
        if (start % 4 != 3 || structure.IsDiagonal)
            return overall.Covariance;
        Statistics all = bench.Rows.WithoutLabels().Pass(new Mixture([overall]), new PassRequest(ScatterKind.Full));
        return bench.Floor.Raise(bench.Blurred.Widen(all).MomentsOf(0).Spread);
    }

    /// <summary>The mean of each label's rows; null for a label with none.</summary>
    public double[]?[] LabelCentres(int labels)
    {
        if (labels == 0)
            return [];

        var labelled = bench.Rows.Rows().Where(row => row.Label != Tile.NoLabel).ToLookup(row => row.Label, row => row.Values);
        double[] MeanOf(IEnumerable<double[]> rows) =>
            [.. bench.Scales.Centres.Select((centre, f) => ObservedMean(rows.Select(row => row[f]), centre))];

        return [.. Enumerable.Range(0, labels).Select(label => labelled.Contains(label) ? MeanOf(labelled[label]) : null)];
    }

    private static double ObservedMean(IEnumerable<double> values, double ifNone) =>
        values.Where(double.IsFinite).DefaultIfEmpty(ifNone).Average();
}

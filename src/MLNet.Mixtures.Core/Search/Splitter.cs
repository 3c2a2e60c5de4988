namespace MLNet.Mixtures;

/// <summary>A way to replace one component by two, and the log-likelihood that it is expected to gain.</summary>
internal sealed record Split(int Index, Component[] Parts, double Gain);

/// <summary>
/// Finds the best way to split each component by fitting two to its rows alone. All components together cost about
/// as much as a few cycles of the whole mixture, so the search never has to guess which one to split.
/// </summary>
internal sealed class Splitter(Workbench bench)
{
    private const int FirstCycles = 3,
        LastCycles = 12;

    /// <summary>
    /// Looking for the axis of least kurtosis takes an eigendecomposition, and tells little in more dimensions than
    /// this.
    /// </summary>
    private const int MostFeaturesForKurtosis = 16;

    /// <summary>A split for each component that has one, best first.</summary>
    public Split[] Propose(Trial trial, Memberships memberships, Random random)
    {
        // Two components that share a part with each other, and not with the rest, would gain what the whole cannot.
        CovarianceStructure structure =
            trial.Structure.IsSeparable || trial.Structure.IsTied
                ? trial.Structure
                : CovarianceStructure.Of(trial.Structure.IsDiagonal ? CovarianceType.Diagonal : CovarianceType.Full);
        var jobs = memberships
            .RowsByOwner()
            .Select((rows, j) => (Index: j, Rows: rows, Seed: random.Next()))
            .Where(job => job.Rows.Count > 1)
            .ToArray();
        Split?[] splits = bench.Rows.Scheduler.Map(
            jobs,
            job => Propose(job.Index, trial.Mixture[job.Index], bench.Blurred.Select(job.Rows), structure, new Random(job.Seed))
        );
        return [.. splits.OfType<Split>().OrderByDescending(split => split.Gain)];
    }

    /// <summary>
    /// Two components that have the moments of the whole, lying apart along an axis of unit length in whitened
    /// coordinates.
    /// </summary>
    private static Mixture HalvesAlong(Component whole, ReadOnlySpan<double> axis)
    {
        double[] offset = Vectors.Offset(new double[axis.Length], 0.85, whole.Covariance.Root.Times(axis));
        SquareMatrix spread = whole.Covariance.Matrix.Copy(whole.Covariance.IsDiagonal);
        spread.AddOuterProduct(-1, offset);
        var covariance = CovarianceMatrix.Create(spread);
        return new([
            new(0.5, Vectors.Offset(whole.Mean, 1, offset), covariance),
            new(0.5, Vectors.Offset(whole.Mean, -1, offset), covariance),
        ]);
    }

    private Split? Propose(int index, Component component, BlurredRows blurred, CovarianceStructure structure, Random random)
    {
        var (rows, solver) = (blurred.Store, new EmSolver(blurred, bench.Rule(structure)));
        Statistics own = solver.Open(new Mixture([component with { Weight = 1 }]));

        // With many features a cycle's factorisations cost more than its rows, and extrapolation would double them.
        bool costly = !structure.IsDiagonal && rows.FeatureCount > MostFeaturesForKurtosis;
        double Merit(Ascent run) => run.LogLikelihood - bench.HaloToll(run.Mixture);
        var whole = new Ascent(solver, solver.Cycle(own), accelerate: false);
        Ascent[] runs =
        [
            .. Starts(whole.Mixture[0], blurred, solver.Rule, random)
                .Where(start => start.Count == 2)
                .Select(start => new Ascent(solver, start, accelerate: !costly).Run(FirstCycles, tolerance: 1e-4)),
        ];
        Ascent? best = runs.MaxBy(Merit)?.Run(costly ? LastCycles / 2 : LastCycles, tolerance: 1e-3);
        bench.Spend(rows, 2, structure, runs.Sum(run => run.Cycles + 3));
        return best is null || best.Mixture.Any(part => part.Weight == 0)
            ? null
            : new(
                index,
                [.. best.Mixture.Select(part => part with { Weight = part.Weight * component.Weight })],
                Merit(best) - Merit(whole)
            );
    }

    private IEnumerable<Mixture> Starts(Component whole, BlurredRows blurred, UpdateRule rule, Random random)
    {
        RowStore rows = blurred.Store;

        // Two clumps.
        CovarianceMatrix metric = rule.Structure.Shape == Sharing.Identity ? whole.Covariance : bench.Scales.Overall().Covariance;
        yield return new Seeder(blurred, metric, whole.Mean, random).Start(2, rule, rounds: 4);

        // In many dimensions clumps show as correlation, once the component's own variances are divided out.
        if (rows.FeatureCount > 8)
        {
            yield return new Seeder(
                blurred,
                CovarianceMatrix.Create(whole.Covariance.Matrix.Copy(diagonal: true)),
                whole.Mean,
                random
            ).Start(2, rule, rounds: 10);
        }

        // A rare cluster around the oddest row.
        double[] distances = rows.PerRow((evaluator, result) => Vectors.AddScaled(result, -2, evaluator.Closeness(whole)));
        double[] oddest =
        [
            .. rows.Row(Vectors.IndexOfMax(distances)).Values.Select((value, f) => double.IsNaN(value) ? whole.Mean[f] : value),
        ];
        yield return new([whole with { Weight = 0.95 }, whole with { Weight = 0.05, Mean = oddest }]);

        // Two layers, such as long parallel clusters, which distance does not see. Across them the kurtosis is least.
        if (!whole.Covariance.IsDiagonal && rows.FeatureCount <= MostFeaturesForKurtosis)
        {
            RowStore weighted = rows.Select(distances.Select((distance, i) => new RowChoice(i, distance + 1e-9)));
            MatrixMoments fourth = weighted.Pass(new Mixture([whole]), new PassRequest(ScatterKind.Full)).MomentsOf(0);
            yield return HalvesAlong(
                whole,
                Factorizations.Eigen(fourth.SpreadAbout(whole.Mean).Transform(whole.Covariance.Whitening)).Axes.Row(0)
            );
        }
    }
}

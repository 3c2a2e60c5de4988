namespace MLNet.Mixtures.Benchmarks;

/// <summary>A textbook cycle in double precision, in every library, from the same start on the same rows.</summary>
internal static class CycleBenchmark
{
    private const int PeerCycles = 6,
        OwnCycles = 25;

    public static void Run(Workload[] workloads, Peers peers)
    {
        Table.Start(
            "Milliseconds in a cycle",
            "Workload",
            "scikit-learn",
            "Armadillo",
            "mclust",
            "Our EM",
            "Against the fastest",
            "SAGE / EM",
            "CEMM / EM",
            "Share of bare FMA",
            "Scoring against scikit-learn"
        );
        foreach (Workload workload in workloads)
        {
            float[][] rows = [.. workload.Generate()];
            object[] task =
            [
                "cycles",
                peers.Write("rows", rows),
                workload.Features,
                workload.Components,
                workload.Structure,
                PeerCycles,
            ];

            // Our runs lie between the peers', so that a change in the machine's load falls on both sides.
            List<CycleLog[]> ours = [];
            double[] Between(Func<double[]> peer)
            {
                ours.Add([
                    .. Enum.GetValues<MixtureSolver>()
                        .Select(solver => CycleLog.Textbook(workload, rows, OwnCycles, options => options.Solver = solver)),
                ]);
                return peer();
            }

            double[][] theirs =
            [
                Between(() => peers.ScikitLearn(3, task)),
                Between(() => peers.Armadillo(2, task)),
                Between(() => peers.Mclust(2, task)),
            ];
            double expected = ours[0][0].Cycles[PeerCycles - 1].LogLikelihood / rows.Length;
            if (theirs.FirstOrDefault(peer => Math.Abs(peer[1] - expected) > 1e-6) is { } other)
            {
                Console.WriteLine(
                    $"The answers differ on {workload.Name}: "
                        + $"we reach {expected} a row, and peer {Array.IndexOf(theirs, other) + 1} reaches {other[1]}."
                );
            }

            double Own(MixtureSolver solver) => Machine.Median(ours.Select(logs => logs[(int)solver].MedianCycle));
            GaussianMixtureModel model = workload.Truth();
            double em = Own(MixtureSolver.Em),
                fastest = theirs.Select(peer => peer[0]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min();
            Table.Row([
                workload.Name,
                .. theirs.Select(peer => $"{1000 * peer[0]:F0}"),
                $"{1000 * em:F1}",
                $"{fastest / em:F1}×",
                $"{Own(MixtureSolver.Sage) / em:F1}",
                $"{Own(MixtureSolver.Cemm) / em:F1}",
                $"{100 * workload.FlopsPerCycle / em / Machine.BareFlops(Environment.ProcessorCount):F0}%",
                $"{theirs[0][2] / Machine.MedianSeconds(15, () => model.LogDensities(rows)):F0}×",
            ]);
        }
    }
}

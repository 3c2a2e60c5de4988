using System.Runtime.InteropServices;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>Many diagonal components on real rows, and the three solvers in wall time.</summary>
internal static class ComponentBenchmark
{
    public static void Patches(Peers peers)
    {
        Table.Start(
            "Whole fits of patches of pictures, in seconds",
            "Rows × features",
            "Components",
            "scikit-learn",
            "Ours",
            "Ratio",
            "Our gain a row",
            "Cycles",
            "Against a quarter as many"
        );
        foreach (var (count, side, fewer, compared) in new[] { (80_000, 5, 75, 300), (200_000, 6, 256, 256) })
        {
            if (Cut(count, side, peers) is not { } rows)
                return;

            // The first fits also compile the code.
            TimedFit.Of(rows[..20_000], fewer, CovarianceType.Diagonal);
            double before = double.NaN;
            foreach (int components in new[] { fewer, 4 * fewer })
            {
                TimedFit[] fits = TimedFit.Of(rows, components, CovarianceType.Diagonal);
                double time = TimedFit.MedianSeconds(fits);
                double[] theirs =
                    components == compared
                        ? peers.ScikitLearn(2, "fit", peers.Write("rows", rows), side * side, components, "Diagonal", 1e-3)
                        : [double.NaN, double.NaN];
                Table.Row(
                    $"{count:N0} × {side * side}",
                    $"{components}",
                    $"{theirs[0]:F0}",
                    $"{time:F1}",
                    $"{theirs[0] / time:F0}×",
                    $"{fits.Min(fit => fit.MeanLogLikelihood) - theirs[1]:F2}",
                    $"{MedianCycles(fits)}",
                    $"{time / before:F1}×"
                );
                before = time;
            }
        }
    }

    public static void Solvers(Peers peers)
    {
        Table.Start(
            "Whole fits by each solver: EM / SAGE / CEMM",
            "Workload",
            "Seconds",
            "Cycles",
            "A settled cycle against EM's",
            "Log-likelihood a row against EM's"
        );
        foreach (Workload workload in Workload.Standard)
            Compare(workload.Name, [.. workload.Generate()], workload.Components, workload.Structure);
        foreach (var (count, side, components) in new[] { (80_000, 5, 75), (80_000, 5, 300), (200_000, 6, 256) })
        {
            if (Cut(count, side, peers) is { } rows)
                Compare($"patches, {count:N0} × {side * side}, {components}", rows, components, CovarianceType.Diagonal);
        }
    }

    private static void Compare(string name, float[][] rows, int components, CovarianceType structure)
    {
        TimedFit.Of(rows[..20_000], components, structure, MixtureSolver.Sage);
        TimedFit[][] fits = [.. Enum.GetValues<MixtureSolver>().Select(kind => TimedFit.Of(rows, components, structure, kind))];
        string Each(Func<TimedFit[], string> figure) => string.Join(" / ", fits.Select(figure));
        static double Settled(TimedFit[] own) => Machine.Median(own.Select(fit => fit.Log.SettledCycle));
        static double Level(TimedFit[] own) => own.Average(fit => fit.MeanLogLikelihood);
        Table.Row(
            name,
            Each(own => $"{TimedFit.MedianSeconds(own):F1}"),
            Each(own => $"{MedianCycles(own)}"),
            Each(own => $"{Settled(own) / Settled(fits[0]):F1}"),
            Each(own => $"{Math.Round(Level(own) - Level(fits[0]), 3) + 0.0}")
        );
    }

    private static double MedianCycles(TimedFit[] fits) =>
        Machine.Median(fits.Select(fit => (double)fit.Log.Cycles.Count));

    /// <summary>Square patches of Fashion-MNIST's pictures; null if those or scikit-learn are not installed.</summary>
    private static float[][]? Cut(int count, int side, Peers peers)
    {
        string path = peers.NewFile("patches");
        return peers.ScikitLearn(1, "patches", count, side, path) is [> 0]
            ? [.. MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(path)).ToArray().Chunk(side * side)]
            : null;
    }
}

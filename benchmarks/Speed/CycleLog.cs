using System.Diagnostics;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>Notes when each cycle of a fit's final run ends, counted from when this was made.</summary>
internal sealed class CycleLog : IProgress<MixtureProgress>
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public List<(double Seconds, double LogLikelihood)> Cycles { get; } = [];

    public double MedianCycle => Machine.Median(Durations);

    /// <summary>The median over the later half of an accelerated run, before its two exact cycles.</summary>
    public double SettledCycle => Machine.Median(Durations.SkipLast(2).Skip((Cycles.Count - 3) / 2));

    private IEnumerable<double> Durations => Cycles.Zip(Cycles.Skip(1), (before, after) => after.Seconds - before.Seconds);

    /// <summary>Makes so many textbook cycles from the workload's start.</summary>
    public static CycleLog Textbook(
        Workload workload,
        IEnumerable<float[]> rows,
        int cycles,
        Action<MixtureOptions>? change = null
    )
    {
        var log = new CycleLog();
        MixtureOptions options = log.TextbookOptions(workload, cycles);
        change?.Invoke(options);
        GaussianMixture.Fit(rows, options);
        return log;
    }

    public MixtureOptions TextbookOptions(Workload workload, int cycles) =>
        new()
        {
            InitialModel = workload.Start(),
            Covariance = workload.Structure,
            Accelerate = false,
            MaximumNumberOfIterations = cycles,
            OptimizationTolerance = 0,
            Progress = this,
        };

    public void Report(MixtureProgress value)
    {
        if (!value.IsSearching)
            Cycles.Add((_clock.Elapsed.TotalSeconds, value.LogLikelihood));
    }
}

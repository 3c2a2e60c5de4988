using BenchmarkDotNet.Attributes;
using Microsoft.ML;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>One prediction with 16 features and 16 clusters, into a reused output.</summary>
[MemoryDiagnoser]
public class PredictionBenchmarks
{
    private readonly FeatureRow[] _rows;
    private readonly PredictionEngine<FeatureRow, Output> _kMeans,
        _mixture;
    private readonly PredictionEngine<FeatureRow, FullOutput> _mixtureInFull;
    private Output _output = new();
    private FullOutput _fullOutput = new();
    private int _next;

    public PredictionBenchmarks()
    {
        var context = new MLContext(0);
        float[][] rows = [.. (Workload.Medium with { Rows = 1024 }).Generate()];
        IDataView data = FeatureRow.View(context, rows);
        var mixture = context.Clustering.CreateTransformer(Workload.Medium.Truth());
        _rows = Array.ConvertAll(rows, row => new FeatureRow { Features = row });
        _kMeans = context.Model.CreatePredictionEngine<FeatureRow, Output>(
            context.Clustering.Trainers.KMeans(numberOfClusters: 16).Fit(data),
            data.Schema
        );
        _mixture = context.Model.CreatePredictionEngine<FeatureRow, Output>(mixture, data.Schema);
        _mixtureInFull = context.Model.CreatePredictionEngine<FeatureRow, FullOutput>(mixture, data.Schema);
    }

    [Benchmark(Baseline = true)]
    public void KMeans() => _kMeans.Predict(_rows[_next++ & 1023], ref _output);

    [Benchmark]
    public void Mixture() => _mixture.Predict(_rows[_next++ & 1023], ref _output);

    [Benchmark]
    public void MixtureWithAllFourColumns() => _mixtureInFull.Predict(_rows[_next++ & 1023], ref _fullOutput);

    private class Output
    {
        public uint PredictedLabel { get; set; }

        public float[] Score { get; set; } = [];
    }

    private sealed class FullOutput : Output
    {
        public float[] Probabilities { get; set; } = [];

        public float LogDensity { get; set; }
    }
}

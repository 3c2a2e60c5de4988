using BenchmarkDotNet.Attributes;
using Microsoft.ML;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>One prediction, into a reused output.</summary>
[MemoryDiagnoser]
public class PredictionBenchmarks
{
    private FeatureRow[] _rows = [];
    private PredictionEngine<FeatureRow, Output> _kMeans = null!,
        _mixture = null!;
    private PredictionEngine<FeatureRow, FullOutput> _mixtureInFull = null!;
    private Output _output = new();
    private FullOutput _fullOutput = new();
    private int _next;

    /// <summary>Features, components and structure.</summary>
    [Params("16,16,Full", "36,256,Diagonal", "16,256,Full")]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        Workload workload = Workload.Named([$"16384,{Shape}"])[0];
        var context = new MLContext(0);
        float[][] rows = [.. workload.Generate()];
        IDataView data = FeatureRow.View(context, rows);
        var mixture = context.Clustering.CreateTransformer(workload.Truth());
        _rows = Array.ConvertAll(rows, row => new FeatureRow { Features = row });
        _kMeans = context.Model.CreatePredictionEngine<FeatureRow, Output>(
            context.Clustering.Trainers.KMeans(numberOfClusters: workload.Components).Fit(data),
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

using BenchmarkDotNet.Attributes;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>One component's work on one tile of 128 rows.</summary>
public class KernelBenchmarks
{
    private readonly KernelSet _kernels = KernelSet.Best;
    private readonly AlignedBuffer _tile = AlignedBuffer.WithLines(64),
        _scratch = AlignedBuffer.WithLines(68);
    private readonly AlignedBuffer _lines = AlignedBuffer.WithLines(2),
        _terms = AlignedBuffer.WithLines(1);
    private double[] _mean = [],
        _moments = [];

    private SquareMatrix _whitening;

    [Params("tall", "medium", "wide", "diagonal")]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        var gaussian = (MatrixGaussian)Workload.Named([Shape])[0].Truth().Mixture[0].Density;
        (_mean, _whitening) = (gaussian.Mean, gaussian.Covariance.Whitening);
        _moments = new double[_mean.Length + _whitening.Values.Length];
        var random = new Random(0);
        foreach (ref double value in _tile.Span)
            value = random.NextDouble();
    }

    [Benchmark]
    public void LogDensity() => _kernels.LogDensity(_tile, TileShape.Rows, _mean, _whitening, 0, _lines.Line(0));

    [Benchmark]
    public void Exponentiate() => _kernels.Exponentiate(_terms, TileShape.Rows, 1, _lines.Line(0), _lines.Line(1));

    [Benchmark]
    public void Scatter() =>
        _kernels.Scatter(_tile, TileShape.Rows, _mean, _tile.Line(0), _whitening.IsDiagonal, _moments, _scratch);
}

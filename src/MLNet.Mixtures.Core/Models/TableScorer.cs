using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Coding;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Kernels;
using MLNet.Mixtures.Parts;

namespace MLNet.Mixtures.Models;

/// <summary>
/// Scores one raw row of a table at a time, and allocates nothing unless a joint feature has a gap. An instance serves one
/// thread.
/// </summary>
internal sealed class TableScorer(MixtureModel model) : IRowScores
{
    private readonly TableCoding _coding = model.Coding;
    private readonly TableDensity[] _densities = model.Densities;
    private readonly double[] _logWeights = [.. model.Mixture.Select(component => Math.Log(component.Weight))],
        _encoded = new double[model.Coding.Width],
        _componentTerms = new double[model.NumberOfComponents],
        _logTerms = [.. Enumerable.Repeat(double.NegativeInfinity, RowScorer.Padded(model.NumberOfClusters))],
        _posteriors = new double[RowScorer.Padded(model.NumberOfClusters)];
    private readonly int[] _clusters = model.Clusters;
    private readonly int _clusterCount = model.NumberOfClusters;

    /// <summary>Gives each core's log-density of the joint features, and fills their gaps.</summary>
    private readonly RowScorer? _cores = model.CoreModel is { } cores ? new(cores) : null;
    private readonly GaussianBuffers _buffers = new();
    private double? _logDensity;

    /// <summary>The raw row to score, for the caller to fill.</summary>
    public double[] Row { get; } = new double[model.Coding.Features.Count];

    public int Best { get; private set; }

    public double LogDensity => _logDensity ??= KernelSet.Best.RowPosteriors(_logTerms, _logTerms[Best], _posteriors);

    public ReadOnlySpan<double> LogTerms => _logTerms.AsSpan(0, _clusterCount);

    public ReadOnlySpan<double> Posteriors
    {
        get
        {
            _ = LogDensity;
            return _posteriors.AsSpan(0, _clusterCount);
        }
    }

    public void Score()
    {
        double logFactor = _coding.Encode(Row, _encoded);
        if (_encoded.AsSpan().ContainsAny(double.PositiveInfinity, double.NegativeInfinity))
        {
            (Best, _logDensity) = (-1, double.NegativeInfinity);
            _logTerms.AsSpan(0, _clusterCount).Fill(double.NaN);
            _posteriors.AsSpan().Fill(double.NaN);
            return;
        }

        if (_cores is not null)
        {
            _encoded.AsSpan(0, _coding.JointCount).CopyTo(_cores.Row);
            _cores.Score();
        }

        _logTerms.AsSpan().Fill(double.NegativeInfinity);
        for (int j = 0; j < _densities.Length; j++)
        {
            _componentTerms[j] = _logWeights[j] + logFactor + JointLogDensity(j) + _densities[j].Margins.LogDensity(_encoded);
            _logTerms[_clusters[j]] = LogSum(_logTerms[_clusters[j]], _componentTerms[j]);
        }

        (Best, _logDensity) = (Vectors.IndexOfMax(LogTerms), null);
    }

    /// <summary>What a missing feature is filled in with; null if it is not missing, is set aside, or the row cannot be scored.</summary>
    public object? Imputed(int feature) =>
        !double.IsNaN(Row[feature]) || Best < 0 ? null
        : _coding.Features[feature] is LevelCoding levels ? levels.CellOf(ImputedLevel(feature))
        : _coding.Features[feature] is NumberCoding ? ImputedNumber(feature)
        : null;

    /// <summary>A term that is too small to change a bit of the sum costs no logarithm.</summary>
    private static double LogSum(double one, double other) =>
        Math.Abs(one - other) is var gap && gap < 40 ? Math.Max(one, other) + Math.Log(1 + Math.Exp(-gap)) : Math.Max(one, other);

    /// <summary>The posterior of a component.</summary>
    private double Share(int component) => Math.Exp(_componentTerms[component] - LogDensity);

    /// <summary>The most probable level given the row's other features. A pool is never chosen.</summary>
    private int ImputedLevel(int feature)
    {
        int levels = ((LevelCoding)_coding.Features[feature]).Values.Length;
        return Vectors.IndexOfMax([.. Enumerable.Range(0, levels).Select(code => Probability(feature, code))]);
    }

    /// <summary>
    /// A continuous feature given the row's others: its pile if that is more likely than not, and otherwise the mean over the
    /// components of its median in each.
    /// </summary>
    private double ImputedNumber(int feature)
    {
        var (number, lines) = ((NumberCoding)_coding.Features[feature], _coding.LinesOf(feature));
        if (number.Pile is { } pile && Probability(feature, NumberCoding.OnPile) > 0.5)
            return pile;

        var (total, sum) = (0.0, 0.0);
        for (int j = 0; j < _densities.Length; j++)
        {
            double weight =
                    Share(j) * (number.Pile is null ? 1 : _densities[j].Margins.AtLine(lines.Code)[NumberCoding.OffPile]),
                centre = number.IsSparse ? _densities[j].Margins.AtLine(lines.Value)[1] : _cores!.CompletedBy(j)[lines.Value];
            (total, sum) = (total + weight, sum + (weight == 0 ? 0 : weight * number.Warp.Invert(centre)));
        }

        return sum / total;
    }

    private double Probability(int feature, int code)
    {
        double total = 0;
        for (int j = 0; j < _densities.Length; j++)
            total += Share(j) * _densities[j].Margins.AtLine(_coding.LinesOf(feature).Code)[code];
        return total;
    }

    private double JointLogDensity(int component)
    {
        if (_cores is null || _cores.Missing.Length == _coding.JointCount)
            return 0;
        if (_densities[component].Joint is not Student student)
            return _cores.LogTerms[component];

        int[] missing = _cores.Missing;
        double logPeak = student.Core.LogPeak + (missing.Length == 0 ? 0 : student.Core.Given(missing, _buffers).LogVolume);
        return logPeak
            + student.LogFalloff(Math.Max(0, 2 * (logPeak - _cores.LogTerms[component])), _coding.JointCount - missing.Length);
    }
}

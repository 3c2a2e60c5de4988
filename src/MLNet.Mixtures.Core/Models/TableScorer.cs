using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Models;

/// <summary>
/// Scores one raw row of a table at a time, and allocates nothing unless a joint feature is missing. An instance serves one
/// thread.
/// </summary>
internal sealed class TableScorer(FittedMixture model) : IRowScores
{
    private readonly TableCoding _coding = model.Coding;
    private readonly Density[] _densities = model.Densities;
    private readonly double[] _logWeights = [.. model.Mixture.Select(component => Math.Log(component.Weight))],
        _encoded = new double[model.Coding.Width],
        _componentTerms = new double[model.Mixture.Count],
        _logTerms = [.. Enumerable.Repeat(double.NegativeInfinity, GaussianScorer.Padded(model.NumberOfClusters))],
        _posteriors = new double[GaussianScorer.Padded(model.NumberOfClusters)];
    private readonly int[] _clusters = model.Clusters;
    private readonly int _clusterCount = model.NumberOfClusters;

    private readonly bool _isGrouped = !model.Clusters.SequenceEqual(Enumerable.Range(0, model.Mixture.Count));

    private double? _logDensity;

    /// <summary>The raw row to score, for the caller to fill.</summary>
    public double[] Row { get; } = new double[model.Coding.Features.Count];

    /// <summary>The row as the components see it.</summary>
    public ReadOnlySpan<double> Encoded => _encoded;

    /// <summary>
    /// Gives each core's log-density of the joint features, and fills in those that are missing; null if there are none.
    /// </summary>
    public GaussianScorer? Cores { get; } = model.CorePanel is { } cores ? new(cores) : null;

    /// <summary>What the row's raw log-density exceeds its encoded one by.</summary>
    public double LogFactor { get; private set; }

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

    [MethodImpl(Jit.Hot)]
    public void Score()
    {
        LogFactor = _coding.Encode(Row, _encoded);
        if (_encoded.AsSpan().ContainsAny(double.PositiveInfinity, double.NegativeInfinity))
        {
            (Best, _logDensity) = (-1, double.NegativeInfinity);
            _logTerms.AsSpan(0, _clusterCount).Fill(double.NaN);
            _posteriors.AsSpan().Fill(double.NaN);
            return;
        }

        for (int j = 0; j < _componentTerms.Length; j++)
            _componentTerms[j] = _logWeights[j] + LogFactor;
        if (Cores is not null)
            AddJoint(Cores);
        model.IndependentPanel.AddLogDensities(_encoded, _componentTerms);

        if (_isGrouped)
            SumClusters();
        else
            _componentTerms.AsSpan().CopyTo(_logTerms);
        (Best, _logDensity) = (Vectors.IndexOfMax(LogTerms), null);
    }

    /// <summary>
    /// What a missing feature is filled in with; null if it is not missing, is set aside, or the row cannot be scored.
    /// </summary>
    public object? Imputed(int feature) =>
        !double.IsNaN(Row[feature]) || Best < 0 ? null
        : _coding.Features[feature] is LevelCoding levels ? levels.CellOf(ImputedLevel(feature))
        : _coding.Features[feature] is NumberCoding ? ImputedNumber(feature)
        : null;

    /// <summary>
    /// The distribution of a feature that the row lacks, given the rest.
    /// </summary>
    public IEnumerable<MarginalTerm> Expect(int feature) =>
        Enumerable.Range(0, _densities.Length).Where(j => Share(j) > 1e-9).SelectMany(j => Expect(feature, j));

    /// <summary>A term that is too small to change a bit of the sum costs no logarithm.</summary>
    private static double LogSum(double one, double other) =>
        Math.Abs(one - other) is var gap && gap < 40 ? Math.Max(one, other) + Math.Log(1 + Math.Exp(-gap)) : Math.Max(one, other);

    private void SumClusters()
    {
        _logTerms.AsSpan().Fill(double.NegativeInfinity);
        for (int j = 0; j < _densities.Length; j++)
            _logTerms[_clusters[j]] = LogSum(_logTerms[_clusters[j]], _componentTerms[j]);
    }

    /// <summary>The posterior of a component.</summary>
    private double Share(int component) => Math.Exp(_componentTerms[component] - LogDensity);

    /// <summary>A pool is left out.</summary>
    private IEnumerable<MarginalTerm> Expect(int feature, int j)
    {
        Univariate GivenOthers(int line)
        {
            var (mean, deviation) = Cores!.Expect(j, line);
            return _densities[j].Joint!.Conditional(mean, deviation, _coding.JointCount - Cores.Missing.Length);
        }

        IEnumerable<MarginalTerm> terms = MarginalTerm.Of(_coding, feature, _densities[j], Share(j), GivenOthers);
        return _coding.Features[feature] is LevelCoding levels ? terms.Take(levels.Values.Length) : terms;
    }

    /// <summary>The most probable level given the row's other features. A pool is never chosen.</summary>
    private int ImputedLevel(int feature)
    {
        int levels = ((LevelCoding)_coding.Features[feature]).Values.Length;
        return Vectors.IndexOfMax([.. Enumerable.Range(0, levels).Select(code => Probability(feature, code))]);
    }

    /// <summary>
    /// A continuous feature given the row's others: its point mass if that is more likely than not, and otherwise the mean
    /// over the components of its median in each.
    /// </summary>
    private double ImputedNumber(int feature)
    {
        var (number, lines) = ((NumberCoding)_coding.Features[feature], _coding.LinesOf(feature));
        if (number.PointMass is { } pointMass && Probability(feature, NumberCoding.AtPointMass) > 0.5)
            return pointMass;

        var (total, sum) = (0.0, 0.0);
        for (int j = 0; j < _densities.Length; j++)
        {
            double weight =
                    Share(j)
                    * (number.PointMass is null ? 1 : _densities[j].Independent.AtLine(lines.Code)[NumberCoding.OffPointMass]),
                centre = number.IsJoint
                    ? Cores!.CompletedBy(j)[lines.Value]
                    : _densities[j].Independent.DistributionAt(lines.Value).At(0);
            (total, sum) = (total + weight, sum + (weight == 0 ? 0 : weight * number.Transform.Invert(centre)));
        }

        return sum / total;
    }

    [MethodImpl(Jit.Hot)]
    private void AddJoint(GaussianScorer cores)
    {
        _encoded.AsSpan(0, _coding.JointCount).CopyTo(cores.Row);
        cores.Score();
        if (cores.Missing.Length < _coding.JointCount)
            _densities[0].Joint!.AddLogDensities(cores, _componentTerms);
    }

    private double Probability(int feature, int code)
    {
        double total = 0;
        for (int j = 0; j < _densities.Length; j++)
            total += Share(j) * _densities[j].Independent.AtLine(_coding.LinesOf(feature).Code)[code];
        return total;
    }
}

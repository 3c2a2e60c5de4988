using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Scores and explains raw rows under one of a detector's mixtures. An instance serves one thread.</summary>
/// <param name="member">The mixture.</param>
/// <param name="table">The coding of all the detector's features, with every level.</param>
internal sealed class MemberScorer(Member member, TableCoding table)
{
    private readonly FittedMixture _model = member.Model;
    private readonly int[] _features = member.Features;

    /// <summary>Gaussians over plain numbers need no encoding, and so have a quicker scorer.</summary>
    private readonly GaussianScorer? _plain = member.Model.IsPlain ? new(member.Model.PlainPanel) : null;

    /// <summary>That of any other mixture; null where there is the quicker one.</summary>
    private readonly TableScorer _scorer = member.Model.IsPlain ? null! : new(member.Model);
    private readonly double[] _rests = new double[member.Model.Mixture.Count],
        _squares = new double[member.Features.Length];

    /// <summary>
    /// For each feature, what a level that the mixture lacks costs beyond its code, with that code and its line. A pool's
    /// probability is shared among its levels and the unseen one, or the rarest would pass for the commonest.
    /// </summary>
    private readonly (double Cost, double Code, int Line)[] _others =
    [
        .. member.Model.Coding.Features.Select(
            (feature, f) =>
                (feature, table.Features[member.Features[f]], member.Model.Coding.LinesOf(f).Code) switch
                {
                    (LevelCoding { HasPool: true, Values.Length: int kept }, LevelCoding all, int line) => (
                        Math.Log(Math.Max(1, all.Values.Length + 1 - kept)),
                        kept,
                        line
                    ),
                    (LevelCoding own, _, int line) => (-Math.Log(own.Unseen), BlockFeature.Missing, line),
                    _ => default((double, double, int)),
                }
        ),
    ];

    public Member Member => member;

    private Explainer Explainer => field ??= new(_model.Cores!, _model.Densities[0].Freedom);

    /// <summary>A scorer of its own, so that asking for a reason does not disturb the row's scores.</summary>
    private TableScorer Predictor => field ??= new(_model);

    /// <summary>
    /// −log density of the encoded row, which has no units. A missing feature adds what it would be expected to add, so that
    /// complete and incomplete rows can share one threshold.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public double NegativeLogDensity(double[] row)
    {
        if (_plain is null)
            return OfEncoded(row);

        row.AsSpan().CopyTo(_plain.Row);
        _plain.Score();
        return _plain.MissingEntropy - _plain.LogDensity;
    }

    /// <summary>
    /// The most standard deviations that any number is from what the others predict, in the row's likeliest component.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public double LargestResidual(double[] row)
    {
        if (!TryScore(row))
            return double.MaxValue;

        IndependentParameters independent = _model.Densities[_scorer.Best].Independent;
        double worst = _scorer.Cores is { } cores ? Explainer.WorstSquare(cores, _scorer.Best) : 0;
        foreach (BlockFeature feature in independent.Layout.Features)
        {
            if (feature.Levels == 0 && _scorer.Encoded[feature.Line] is var value && value != BlockFeature.Missing)
                worst = Math.Max(worst, 2 * (independent.LogPeak(feature) - independent.LogDensity(feature, value)));
        }

        return Math.Sqrt(Math.Min(worst, double.MaxValue));
    }

    /// <summary>The squared deviation of each of its features in the row last scored; none if that could not be scored.</summary>
    public ReadOnlySpan<double> SquaredDeviations()
    {
        if (_plain is not null)
            return _plain.Best < 0 ? [] : Explainer.SquaredDeviations(_plain, _plain.LogTerms);
        if (_scorer.Best < 0)
            return [];

        ReadOnlySpan<double> joint = _scorer.Cores is { } cores ? Explainer.SquaredDeviations(cores, _scorer.LogTerms) : [];
        for (int f = 0; f < _squares.Length; f++)
        {
            Lines lines = _model.Coding.LinesOf(f);
            _squares[f] = lines.Value >= 0 && lines.Value < joint.Length ? joint[lines.Value] : SquaredDeviation(f, lines);
        }

        return _squares;
    }

    /// <summary>The distribution of a feature that a row lacks, given the others.</summary>
    public IEnumerable<MarginalTerm> Expect(double[] row, int feature)
    {
        for (int f = 0; f < _features.Length; f++)
            Predictor.Row[f] = row[_features[f]];
        Predictor.Score();
        return Predictor.Best < 0 ? [] : [.. Predictor.Expect(Array.BinarySearch(_features, feature))];
    }

    [MethodImpl(Jit.Hot)]
    private double OfEncoded(double[] row)
    {
        if (!TryScore(row))
            return double.MaxValue;

        double[] own = _scorer.Row;
        double score = _scorer.LogFactor - _scorer.LogDensity + (_scorer.Cores?.MissingEntropy ?? 0);
        for (int f = 0; f < own.Length && _model.Coding.Layout.HasIndependent; f++)
        {
            if (double.IsNaN(own[f]))
                score += IndependentEntropy(f);
            else if (_others[f] is var (cost, code, line) && cost > 0 && _scorer.Encoded[line] == code)
                score += cost;
        }

        return score;
    }

    [MethodImpl(Jit.Hot)]
    private bool TryScore(double[] row)
    {
        double[] own = _scorer.Row;
        for (int f = 0; f < own.Length; f++)
            own[f] = row[_features[f]];
        _scorer.Score();
        return _scorer.Best >= 0;
    }

    /// <summary>Under the likeliest component.</summary>
    private double IndependentEntropy(int feature)
    {
        var ((value, code), independent) = (_model.Coding.LinesOf(feature), _model.Densities[_scorer.Best].Independent);
        double ofValue = value < _model.Coding.JointCount ? 0 : independent.EntropyAt(value);
        return code < 0
            ? ofValue
            : independent.EntropyAt(code) + (value < 0 ? 0 : independent.AtLine(code)[NumberCoding.OffPointMass] * ofValue);
    }

    /// <summary>
    /// Twice the log of how much likelier the likeliest level is than the row's, given its other features. For a number that
    /// is not on a point mass, its own deviation counts too.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private double SquaredDeviation(int feature, Lines lines)
    {
        BlockFeature? Observed(int line) =>
            line >= 0 && _scorer.Encoded[line] != BlockFeature.Missing ? _model.Coding.Layout.AtLine(line) : null;
        var (level, number) = (Observed(lines.Code), Observed(lines.Value));
        if (level is null && number is null)
            return 0;

        double LogDensity(BlockFeature? own, int j) =>
            own is null ? 0 : _model.Densities[j].Independent.LogDensity(own, _scorer.Encoded[own.Line]);
        double BelowPeak(int j) => _scorer.LogTerms[j] - (number is null ? 0 : _model.Densities[j].Independent.LogPeak(number));

        // The log of each component's weight and density, without this feature.
        double seen = double.NegativeInfinity;
        for (int j = 0; j < _rests.Length; j++)
        {
            _rests[j] = _scorer.LogTerms[j] - LogDensity(level, j) - LogDensity(number, j);
            seen = Math.Max(seen, BelowPeak(j));
        }

        Span<double> shares = stackalloc double[level?.Levels ?? 1];
        var (largest, total) = (_rests[Vectors.IndexOfMax(_rests)], 0.0);
        for (int j = 0; j < _rests.Length; j++)
        {
            Vectors.AddScaled(
                shares,
                Math.Exp(_rests[j] - largest),
                level is null ? [1.0] : _model.Densities[j].Independent[level]
            );
            total += Math.Exp(BelowPeak(j) - seen);
        }

        if (_others[feature] is var (cost, pool, line) && cost > 0 && pool != BlockFeature.Missing)
            (shares[^1], seen) = (shares[^1] * Math.Exp(-cost), _scorer.Encoded[line] == pool ? seen - cost : seen);
        return 2 * Math.Max(0, largest - seen + Math.Log(shares[Vectors.IndexOfMax(shares)] / total));
    }
}

using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Scores and explains a table's raw rows under one of a detector's mixtures. An instance serves one thread.</summary>
/// <param name="member">The mixture.</param>
/// <param name="axes">Those of all the table's features.</param>
internal sealed class MemberScorer(Member member, Axis[] axes)
{
    private readonly MixtureModel _model = member.Model;
    private readonly TableScorer _scorer = new(member.Model);
    private readonly double[] _rests = new double[member.Model.NumberOfComponents],
        _squares = new double[member.Features.Length];

    /// <summary>
    /// For each feature, what a level that the mixture lacks costs beyond its code, with that code and its line. A pool's
    /// probability is shared among its levels, or the rarest would pass for the commonest.
    /// </summary>
    private readonly (double Cost, double Code, int Line)[] _others =
    [
        .. member.Model.Coding.Features.Select(
            (feature, f) =>
                (feature, member.Model.Coding.LinesOf(f).Code) switch
                {
                    (LevelCoding { HasPool: true, Values.Length: int kept }, int line) =>
                        (Math.Log(Math.Max(1, axes[member.Features[f]].Count - kept)), kept, line),
                    (LevelCoding own, int line) => (-Math.Log(own.Unseen), TableCoding.Absent, line),
                    _ => default((double, double, int)),
                }
        ),
    ];

    /// <inheritdoc cref="Member.Features"/>
    public int[] Features { get; } = member.Features;

    private Explainer Explainer => field ??= new(_model.CoreModel!, _model.DegreesOfFreedom);

    /// <summary>A scorer of its own, so that asking for a reason does not disturb the row's scores.</summary>
    private TableScorer Forecaster => field ??= new(_model);

    /// <summary>Its coding of a feature of the table; null if it lacks that.</summary>
    public FeatureCoding? CodingOf(int feature) =>
        Array.BinarySearch(Features, feature) is >= 0 and int own ? _model.Coding.Features[own] : null;

    /// <summary>
    /// −log density of the encoded row, which has no units. A missing feature adds what it would be expected to add, so that
    /// rows with and without gaps can share one threshold.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public double Surprise(double[] row)
    {
        if (!TryScore(row))
            return double.MaxValue;

        double[] own = _scorer.Row;
        double surprise = _scorer.LogFactor - _scorer.LogDensity + (_scorer.Cores?.GapEntropy ?? 0);
        for (int f = 0; f < own.Length && _model.Coding.LevelCounts.Length > 0; f++)
        {
            if (double.IsNaN(own[f]))
                surprise += MarginEntropy(f);
            else if (_others[f] is ( > 0 and var cost, var code, var line) && _scorer.Encoded[line] == code)
                surprise += cost;
        }

        return surprise;
    }

    /// <summary>
    /// The most standard deviations that any number is from what the others predict, in the row's likeliest component.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public double WorstDeviation(double[] row)
    {
        if (!TryScore(row))
            return double.MaxValue;

        Margins margins = _model.Densities[_scorer.Best].Margins;
        double worst = _scorer.Cores is { } cores ? Explainer.WorstSquare(cores, _scorer.Best) : 0;
        for (int f = margins.Layout.LevelledCount; f < margins.Layout.Count; f++)
        {
            if (_scorer.Encoded[margins.Layout.FirstLine + f] is var value && value != TableCoding.Absent)
                worst = Math.Max(worst, (value - margins[f][1]) * (value - margins[f][1]) / margins[f][2]);
        }

        return Math.Sqrt(Math.Min(worst, double.MaxValue));
    }

    /// <summary>The squared deviation of each of its features in the row last scored; none if that could not be scored.</summary>
    public ReadOnlySpan<double> SquaredDeviations()
    {
        if (_scorer.Best < 0)
            return [];

        ReadOnlySpan<double> joint = _scorer.Cores is { } cores ? Explainer.SquaredDeviations(cores, _scorer.LogTerms) : [];
        for (int f = 0; f < _squares.Length; f++)
        {
            Lines lines = _model.Coding.LinesOf(f);
            _squares[f] = lines.Code >= 0 ? SquaredDeviation(f, lines) : joint[lines.Value];
        }

        return _squares;
    }

    /// <summary>The distribution of one of its features, given a row's others.</summary>
    public IEnumerable<Lump> Expect(double[] row, int feature)
    {
        for (int f = 0; f < Features.Length; f++)
            Forecaster.Row[f] = Features[f] == feature || double.IsInfinity(row[Features[f]]) ? double.NaN : row[Features[f]];
        Forecaster.Score();
        return Forecaster.Best < 0 ? [] : [.. Forecaster.Expect(Array.BinarySearch(Features, feature))];
    }

    [MethodImpl(Jit.Hot)]
    private bool TryScore(double[] row)
    {
        double[] own = _scorer.Row;
        for (int f = 0; f < own.Length; f++)
            own[f] = row[Features[f]];
        _scorer.Score();
        return _scorer.Best >= 0;
    }

    /// <summary>Under the likeliest component.</summary>
    private double MarginEntropy(int feature)
    {
        var (lines, margins, entropy) = (_model.Coding.LinesOf(feature), _model.Densities[_scorer.Best].Margins, 0.0);
        if (lines.Code < 0)
            return 0;

        foreach (double share in margins.AtLine(lines.Code))
            entropy -= share * Math.Log(share);
        return lines.Value < 0
            ? entropy
            : entropy
                + margins.AtLine(lines.Code)[NumberCoding.OffPile]
                    * Math.Log(2 * Math.PI * Math.E * margins.AtLine(lines.Value)[2])
                    / 2;
    }

    /// <summary>
    /// Twice the log of how much likelier the likeliest level is than the row's, given its other features. Off a pile, the
    /// value's own deviation counts too.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private double SquaredDeviation(int feature, Lines lines)
    {
        double code = _scorer.Encoded[lines.Code],
            value = lines.Value < 0 ? TableCoding.Absent : _scorer.Encoded[lines.Value];
        if (code == TableCoding.Absent)
            return 0;

        // The log of each component's weight and density, without this feature.
        MarginLayout layout = _model.Densities[0].Margins.Layout;
        int slot = layout.Start(lines.Code - layout.FirstLine) + (int)code,
            normal = value == TableCoding.Absent ? -1 : layout.Start(lines.Value - layout.FirstLine);
        double seen = double.NegativeInfinity;
        for (int j = 0; j < _rests.Length; j++)
        {
            double[] table = _model.Densities[j].Margins.Table;
            _rests[j] = _scorer.LogTerms[j] - table[slot] - (normal < 0 ? 0 : Margins.Normal(table, normal, value));
            seen = Math.Max(seen, _scorer.LogTerms[j] - (normal < 0 ? 0 : table[normal]));
        }

        Span<double> shares = stackalloc double[_model.Densities[0].Margins.AtLine(lines.Code).Length];
        var (largest, own) = (_rests[Vectors.IndexOfMax(_rests)], 0.0);
        for (int j = 0; j < _rests.Length; j++)
        {
            Margins margins = _model.Densities[j].Margins;
            Vectors.AddScaled(shares, Math.Exp(_rests[j] - largest), margins.AtLine(lines.Code));
            own += Math.Exp(_scorer.LogTerms[j] - (normal < 0 ? 0 : margins.Table[normal]) - seen);
        }

        if (_others[feature] is ( > 0 and var cost, var pool, _) && pool != TableCoding.Absent)
            (shares[^1], seen) = (shares[^1] * Math.Exp(-cost), code == pool ? seen - cost : seen);
        return 2 * Math.Max(0, largest - seen + Math.Log(shares[Vectors.IndexOfMax(shares)] / own));
    }
}

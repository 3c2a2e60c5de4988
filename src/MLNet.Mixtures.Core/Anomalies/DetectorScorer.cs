using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Scores and explains one row at a time for a table's detector.</summary>
internal sealed class DetectorScorer(Ensemble ensemble) : IAnomalyScores
{
    /// <summary>
    /// The coarse view explains a row only if it finds it rarer by this much, and the others do not find it rare.
    /// </summary>
    private const double ClearLead = 1;

    private readonly MemberScorer[] _coarse = ScorersOf(ensemble.Coarse, ensemble),
        _fine = ScorersOf(ensemble.Fine, ensemble),
        _sharp = ScorersOf(ensemble.Sharp, ensemble);
    private readonly Axis[] _axes = ensemble.EmptyCells.Axes;
    private readonly int[] _setAside =
    [
        .. ensemble
            .EmptyCells.Axes.Index()
            .Where(each => each.Item.Coding.Kind == FeatureKind.SetAside)
            .Select(each => each.Index),
    ];
    private readonly int[] _classes = new int[ensemble.EmptyCells.Axes.Length],
        _counts = new int[ensemble.EmptyCells.Axes.Length];
    private readonly double[] _contributions = new double[ensemble.EmptyCells.Axes.Length];
    private Views<double> _surprises;

    public double[] Row { get; } = new double[ensemble.EmptyCells.Axes.Length];

    public double RawScore { get; private set; }

    /// <summary>Fine mixtures learn a clump of anomalies in the training rows, and then see nothing wrong with it.</summary>
    private bool IsCoarse =>
        ensemble.Rarities(_surprises) is var (coarse, fine, sharp, voids, levels)
        && Math.Max(Math.Max(fine, sharp), Math.Max(voids, levels)) < Math.Min(Ensemble.Rare, coarse - ClearLead);

    /// <summary>Whether the row owes its score to a level alone.</summary>
    private bool IsLevel => _surprises.Levels > 0 && ensemble.Rarities(_surprises).Levels >= RawScore;

    /// <summary>A raw row's surprise in each view, which needs no calibration.</summary>
    public Views<double> SurprisesOf(double[] row)
    {
        var (voids, levels) = ensemble.EmptyCells.RawScores(row, _classes);
        return new(CoarseSurpriseOf(row), Mean(_fine, row), SharpSurpriseOf(row), voids, levels);
    }

    public double CoarseSurpriseOf(double[] row) => Mean(_coarse, row);

    public double SharpSurpriseOf(double[] row)
    {
        double worst = 0;
        foreach (MemberScorer member in _sharp)
            worst = Math.Max(worst, member.WorstDeviation(row));
        return worst;
    }

    public void Score()
    {
        foreach (int f in _setAside)
            Row[f] = double.NaN;
        _surprises = SurprisesOf(Row);
        RawScore = Row.AsSpan().ContainsAny(double.PositiveInfinity, double.NegativeInfinity)
            ? double.PositiveInfinity
            : ensemble.RawScore(_surprises);
    }

    /// <summary>
    /// A feature's square is its mean over the coarse or the fine mixtures, or that in a sharp one if that is more, and then its
    /// blame for voids.
    /// </summary>
    public ReadOnlySpan<double> Explain()
    {
        Array.Clear(_contributions);
        Array.Clear(_counts);
        bool isCoarse = IsCoarse;
        foreach (MemberScorer member in isCoarse ? _coarse : _fine)
        {
            ReadOnlySpan<double> squares = member.SquaredDeviations();
            for (int own = 0; own < squares.Length; own++)
            {
                _contributions[member.Features[own]] +=
                    (squares[own] - _contributions[member.Features[own]]) / ++_counts[member.Features[own]];
            }
        }

        foreach (MemberScorer member in isCoarse ? [] : _sharp)
        {
            ReadOnlySpan<double> squares = member.SquaredDeviations();
            for (int own = 0; own < squares.Length; own++)
                _contributions[member.Features[own]] = Math.Max(_contributions[member.Features[own]], squares[own]);
        }

        ensemble.EmptyCells.AddBlame(_classes, _contributions);

        // A new level has no distance. All that is known is that it is rarer than anything else in the row.
        if (IsLevel && ensemble.EmptyCells.OddestLevel(_classes) is int level && _contributions[level] < _contributions.Max())
            _contributions[level] += _contributions.Max();
        for (int f = 0; f < Row.Length; f++)
            _contributions[f] = double.IsInfinity(Row[f]) ? double.PositiveInfinity : Math.Sqrt(_contributions[f]);
        return _contributions;
    }

    public AnomalyReason ReasonFor(int feature, double contribution, object seen)
    {
        var (axis, distribution) = (_axes[feature], UnivariateMixture(feature));
        if (axis.Coding is LevelCoding levels && (levels.Kind == FeatureKind.Categorical || !HasOrder(feature)))
            return new(levels.Raw.Name, contribution, seen, levels.CellOf(levels.CodeOf(distribution.Mode)), range: null);

        var (low, high) = distribution.Range(Explainer.Coverage);
        double expected = axis.Coding is LevelCoding ? distribution.Mode : distribution.Quantile(0.5);
        return new(axis.Coding.Raw.Name, contribution, seen, axis.Nearest(expected), (axis.Nearest(low), axis.Nearest(high)));
    }

    private static MemberScorer[] ScorersOf(Member[] members, Ensemble ensemble) =>
        Array.ConvertAll(members, member => new MemberScorer(member, ensemble.EmptyCells.Axes));

    [MethodImpl(Jit.Hot)]
    private static double Mean(MemberScorer[] members, double[] row)
    {
        double mean = 0;
        foreach (MemberScorer member in members)
            mean += member.RawScore(row) / members.Length;
        return mean;
    }

    private bool HasOrder(int feature) => _fine.Any(member => member.CodingOf(feature) is NumberCoding);

    /// <summary>
    /// That of the mixture that knows most about the feature in this row, among those that see it as its own kind and so know
    /// its levels, pile and skew. Coarse mixtures are pooled.
    /// </summary>
    private UnivariateMixture UnivariateMixture(int feature)
    {
        MemberScorer[] members =
            [.. (IsCoarse ? _coarse : _fine.Concat(_sharp)).Where(member => member.CodingOf(feature) is not null)],
            alike = Array.FindAll(members, member => member.CodingOf(feature)!.Kind == _axes[feature].Coding.Kind);
        UnivariateMixture Of(params MemberScorer[] some) =>
            AvoidingVoids([.. some.SelectMany(member => member.Expect(Row, feature))], feature);
        return IsCoarse || _axes[feature].Coding is LevelCoding || alike is []
            ? Of(alike is [] ? members : alike)
            : alike
                .Select(member => Of(member))
                .MinBy(each => each.Range(Explainer.Coverage) is var (low, high) ? high - low : 0)!;
    }

    private UnivariateMixture AvoidingVoids(MarginalTerm[] terms, int feature)
    {
        if (terms is [])
            return new([new(1, _axes[feature].Nearest(0))]);

        int ClassOf(MarginalTerm term) => _axes[feature].ClassOf(term.At(0));
        var blames = terms
            .Select(ClassOf)
            .Distinct()
            .ToDictionary(own => own, own => ensemble.EmptyCells.BlameWith(_classes, feature, own));
        double least = blames.Values.Min();
        return new(terms.Select(term => term with { Weight = term.Weight * Math.Exp(least - blames[ClassOf(term)]) }));
    }
}

using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Says what is odd about the row that a scorer has just scored, by each feature given the others.</summary>
internal sealed class DetectorExplainer(Ensemble ensemble, DetectorScorer scorer)
{
    /// <summary>The lead in evidence, a factor of e, that trimmed views need over the others to explain a row.</summary>
    private const double ClearLead = 1;

    private readonly View[] _views = ensemble.Views;
    private readonly EmptyCells? _cells = ensemble.EmptyCells;
    private readonly double[] _contributions = new double[scorer.Row.Length];
    private readonly int[] _counts = new int[scorer.Row.Length];

    /// <summary>
    /// A feature's square is its mean over the mixtures whose densities are averaged, or its largest residual if that is more,
    /// and then its share of the row's empty cells.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<double> Contributions()
    {
        Array.Clear(_contributions);
        Array.Clear(_counts);
        bool isTrimmed = TrimmedViewsExplain();
        for (int v = 0; v < _views.Length; v++)
        {
            foreach (MemberScorer member in _views[v].IsTrimmed == isTrimmed ? scorer.Members[v] : [])
                AddSquares(member, _views[v].Statistic);
        }

        _cells?.AddSquares(scorer.Classes, _contributions);

        // A new level has no distance. All that is known is that it is rarer than anything else in the row.
        if (OwesScoreToLevel() && _cells!.RarestLevel(scorer.Classes) is int rarest && _contributions.Max() is var most)
            _contributions[rarest] += _contributions[rarest] < most ? most : 0;
        for (int f = 0; f < _contributions.Length; f++)
            _contributions[f] = HasNoDensity(f) ? double.PositiveInfinity : Math.Sqrt(_contributions[f]);
        return _contributions;
    }

    /// <summary>The reasons of so many of the features that contribute most. The function gives a feature's text.</summary>
    public AnomalyReason[] Reasons(int count, Func<int, string?> textOf)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return
        [
            .. Contributions()
                .ToArray()
                .Index()
                .Where(each => !double.IsNaN(scorer.Row[each.Index]))
                .OrderByDescending(each => each.Item)
                .Take(count)
                .Select(each => ReasonFor(each.Index, each.Item, textOf)),
        ];
    }

    /// <summary>Untrimmed mixtures learn a clump of anomalies in the training rows, and then see nothing wrong with it.</summary>
    private bool TrimmedViewsExplain()
    {
        var (trimmed, others) = (double.NegativeInfinity, double.NegativeInfinity);
        for (int v = 0; v < _views.Length; v++)
        {
            ref double greatest = ref _views[v].IsTrimmed ? ref trimmed : ref others;
            greatest = Math.Max(greatest, _views[v].Evidence(scorer.ViewScores[v]));
        }

        return others < Math.Min(View.Rare, trimmed - ClearLead);
    }

    private bool OwesScoreToLevel() =>
        Array.FindIndex(_views, view => view.Statistic == Statistic.UnseenLevel) is >= 0 and int v
        && scorer.ViewScores[v] > 0
        && _views[v].Evidence(scorer.ViewScores[v]) >= scorer.RawScore;

    /// <summary>Whether a feature's value is infinite, or one that its block cannot take.</summary>
    [MethodImpl(Jit.Inline)]
    private bool HasNoDensity(int feature) =>
        scorer.Row[feature] is var value and not double.NaN
        && (
            double.IsInfinity(value)
            || (
                ensemble.Coding.Layout.HasIndependent
                && ensemble.Coding.Features[feature] is NumberCoding { Block: { } block }
                && !block.Supports(value)
            )
        );

    [MethodImpl(Jit.Hot)]
    private void AddSquares(MemberScorer member, Statistic statistic)
    {
        ReadOnlySpan<double> squares = member.SquaredDeviations();
        int[] features = member.Member.Features;
        for (int own = 0; own < squares.Length; own++)
        {
            ref double square = ref _contributions[features[own]];
            square =
                statistic == Statistic.LargestResidual
                    ? Math.Max(square, squares[own])
                    : square + (squares[own] - square) / ++_counts[features[own]];
        }
    }

    private AnomalyReason ReasonFor(int feature, double contribution, Func<int, string?> textOf)
    {
        var (coding, distribution) = (ensemble.Coding.Features[feature], UnivariateMixture(feature));
        object seen = Cells.Shown(coding.Raw, scorer.Row[feature], textOf(feature));
        bool hasOrder = ensemble.Members.Any(member => member.CodingOf(feature) is NumberCoding);
        if (coding is LevelCoding levels && (levels.Kind == FeatureKind.Categorical || !hasOrder))
            return new(coding.Raw.Name, contribution, seen, levels.CellOf(levels.CodeOf(distribution.Mode)), range: null);

        var (low, high) = distribution.Range(Explainer.Coverage);
        double expected = coding is LevelCoding ? distribution.Mode : distribution.Quantile(0.5);
        return new(
            coding.Raw.Name,
            contribution,
            seen,
            Nearest(feature, expected),
            (Nearest(feature, low), Nearest(feature, high))
        );
    }

    private double Nearest(int feature, double raw) => _cells?.Axes[feature].Nearest(raw) ?? raw;

    /// <summary>
    /// That of the member that knows most about the feature in this row, among those that see it as its own kind and so know
    /// its levels, point mass and skew. The members of trimmed views are pooled.
    /// </summary>
    private UnivariateMixture UnivariateMixture(int feature)
    {
        var (coding, isTrimmed) = (ensemble.Coding.Features[feature], TrimmedViewsExplain());
        double[] others = [.. scorer.Row.Select((value, f) => f == feature || HasNoDensity(f) ? double.NaN : value)];
        MemberScorer[] members =

            [
                .. scorer
                    .Members.Where((_, v) => _views[v].IsTrimmed == isTrimmed)
                    .SelectMany(own => own)
                    .Where(each => each.Member.CodingOf(feature) is not null),
            ],
            alike = Array.FindAll(members, each => each.Member.CodingOf(feature)!.Kind == coding.Kind);
        UnivariateMixture Of(params MemberScorer[] some) =>
            some.SelectMany(member => member.Expect(others, feature)).ToArray() is [_, ..] terms
                ? new(_cells?.Discount(terms, feature, scorer.Classes) ?? terms)
                : new([new(1, Nearest(feature, 0))]);
        return isTrimmed || coding is LevelCoding || alike is []
            ? Of(alike is [] ? members : alike)
            : alike
                .Select(member => Of(member))
                .MinBy(each => each.Range(Explainer.Coverage) is var (low, high) ? high - low : 0)!;
    }
}

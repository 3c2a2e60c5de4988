using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Scores one raw row at a time under all of a detector's views. An instance serves one thread.</summary>
internal sealed class DetectorScorer(Ensemble ensemble)
{
    private readonly int[] _setAside =
    [
        .. ensemble.Coding.Features.Index().Where(each => each.Item.Kind == FeatureKind.SetAside).Select(each => each.Index),
    ];

    /// <summary>The raw row to score, for the caller to fill.</summary>
    public double[] Row { get; } = new double[ensemble.Coding.Features.Count];

    /// <summary>That of the row last scored; +∞ if a feature is infinite.</summary>
    public double RawScore { get; private set; }

    /// <summary>Its raw score in each view.</summary>
    public double[] ViewScores { get; } = new double[ensemble.Views.Length];

    /// <summary>Its class in each feature of the contingency tables.</summary>
    public int[] Classes { get; } = new int[ensemble.Coding.Features.Count];

    /// <summary>View by view, a scorer for each member.</summary>
    public MemberScorer[][] Members { get; } =
        Array.ConvertAll(ensemble.Views, view =>
            Array.ConvertAll(view.Members, member => new MemberScorer(member, ensemble.Coding))
        );

    /// <summary>Explains the row last scored.</summary>
    public DetectorExplainer Explainer => field ??= new(ensemble, this);

    [MethodImpl(Jit.Hot)]
    public void Score()
    {
        foreach (int f in _setAside)
            Row[f] = double.NaN;
        for (int v = 0; v < ViewScores.Length; v++)
            ViewScores[v] = ScoreIn(v, Row);
        RawScore = Row.AsSpan().ContainsAny(double.PositiveInfinity, double.NegativeInfinity)
            ? double.PositiveInfinity
            : ensemble.Combine(ViewScores);
    }

    /// <summary>A row's raw score in one view, which needs no calibration.</summary>
    [MethodImpl(Jit.Hot)]
    public double ScoreIn(int view, double[] row)
    {
        Statistic statistic = ensemble.Views[view].Statistic;
        if (statistic is Statistic.EmptyCell or Statistic.UnseenLevel)
            return ensemble.EmptyCells!.Score(row, Classes, levelsOnly: statistic == Statistic.UnseenLevel);

        double score = 0;
        foreach (MemberScorer member in Members[view])
        {
            score =
                statistic == Statistic.LargestResidual
                    ? Math.Max(score, member.LargestResidual(row))
                    : score + member.NegativeLogDensity(row) / Members[view].Length;
        }

        return score;
    }
}

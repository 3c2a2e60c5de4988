namespace MLNet.Mixtures.Anomalies;

/// <summary>Scores one raw row at a time under all of a detector's views. An instance serves one thread.</summary>
internal sealed class DetectorScorer(Ensemble ensemble)
{
    private readonly bool _isPlain = ensemble.Coding.IsPlain;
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

    public void Score()
    {
        // Gaussians have one view, and give an infinite row that score themselves.
        if (_isPlain)
        {
            RawScore = ViewScores[0] = ScoreMembers(0, Row);
            return;
        }

        foreach (int f in _setAside)
            Row[f] = double.NaN;
        double combined = ensemble.Combine(ScoreViews(Row));
        RawScore = Row.AsSpan().ContainsAny(double.PositiveInfinity, double.NegativeInfinity)
            ? double.PositiveInfinity
            : combined;
    }

    /// <summary>Fills in <see cref="ViewScores"/>, which needs no calibration, and returns that.</summary>
    public double[] ScoreViews(double[] row)
    {
        ensemble.EmptyCells?.Classify(row, Classes);
        for (int v = 0; v < ViewScores.Length; v++)
        {
            ViewScores[v] = ensemble.Views[v].HasMembers
                ? ScoreMembers(v, row)
                : ensemble.EmptyCells!.Score(Classes, levelsOnly: ensemble.Views[v].Statistic == Statistic.UnseenLevel);
        }

        return ViewScores;
    }

    /// <summary>A row's raw score in a view that has members.</summary>
    public double ScoreMembers(int view, double[] row)
    {
        var (members, score) = (Members[view], 0.0);
        bool isMean = ensemble.Views[view].Statistic == Statistic.NegativeLogDensity;
        foreach (MemberScorer member in members)
        {
            score = isMean
                ? score + member.NegativeLogDensity(row) / members.Length
                : Math.Max(score, member.LargestResidual(row));
        }

        return score;
    }
}

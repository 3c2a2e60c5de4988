namespace MLNet.Mixtures.Anomalies;

/// <summary>Scores and explains one row at a time for a detector. An instance serves one thread.</summary>
internal interface IAnomalyScores
{
    /// <summary>The raw row to score, for the caller to fill.</summary>
    double[] Row { get; }

    /// <summary>That of the row last scored; +∞ if a feature is infinite.</summary>
    double RawScore { get; }

    void Score();

    /// <summary>The contribution of each feature to the row last scored.</summary>
    ReadOnlySpan<double> Explain();

    /// <summary>What the row's other features predict of one that it has.</summary>
    /// <param name="feature">Its position.</param>
    /// <param name="contribution">From <see cref="Explain"/>.</param>
    /// <param name="seen">Its cell as the user gave it.</param>
    AnomalyReason ReasonFor(int feature, double contribution, object seen);

    /// <summary>The reasons of the features that contribute most.</summary>
    sealed AnomalyReason[] Reasons(int count, Func<int, object> seen)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return
        [
            .. Explain()
                .ToArray()
                .Index()
                .Where(each => !double.IsNaN(Row[each.Index]))
                .OrderByDescending(each => each.Item)
                .Take(count)
                .Select(each => ReasonFor(each.Index, each.Item, seen(each.Index))),
        ];
    }
}

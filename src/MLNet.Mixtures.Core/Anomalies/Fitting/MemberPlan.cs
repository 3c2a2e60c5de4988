using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>What one of a detector's mixtures is fitted to, and how.</summary>
/// <param name="Features">The position in the table of each of its features.</param>
/// <param name="Coding">Their codings.</param>
/// <param name="Rows">Its rows in the sample, in random order.</param>
/// <param name="RowCount">How many of them one fit takes.</param>
/// <param name="Cells">The most components.</param>
/// <param name="IsDiagonal">Whether its joint features are uncorrelated within a component.</param>
/// <param name="Noise">What is added to the variance of each joint feature, for its rounding and the floor.</param>
/// <param name="PriorRows">The rows' worth of the pooled covariance that each component gets.</param>
/// <param name="Refinements">How often the rows are shared out again by the fitted components.</param>
internal sealed record MemberPlan(
    int[] Features,
    TableCoding Coding,
    int[] Rows,
    int RowCount,
    int Cells,
    bool IsDiagonal,
    double[] Noise,
    double PriorRows,
    int Refinements
)
{
    /// <summary>If set, the cells are the levels of this one of its features, and not those of k-means.</summary>
    public int? Parent { get; init; }
}

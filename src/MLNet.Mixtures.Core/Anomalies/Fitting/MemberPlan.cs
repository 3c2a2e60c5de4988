using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>What one of a table's mixtures is fitted to, and how.</summary>
/// <param name="Features">The position in the table of each of its features.</param>
/// <param name="Coding">Their codings.</param>
/// <param name="Rows">Its rows in the sample, in random order.</param>
/// <param name="RowCount">How many of them one fit takes.</param>
/// <param name="Components">The most that it has.</param>
/// <param name="IsDiagonal">Whether its joint features are uncorrelated within a component.</param>
/// <param name="Noise">What is added to the variance of each joint feature, for its rounding and the floor.</param>
/// <param name="PriorRows">The rows' worth of the pooled covariance that each component gets.</param>
/// <param name="Cycles">Those that it makes after k-means, unless it is to converge.</param>
internal sealed record MemberPlan(
    int[] Features,
    TableCoding Coding,
    int[] Rows,
    int RowCount,
    int Components,
    bool IsDiagonal,
    double[] Noise,
    double PriorRows,
    int Cycles
)
{
    /// <summary>If set, the components start from the levels of this one of its features, and not from k-means.</summary>
    public int? Parent { get; init; }
}

namespace MLNet.Mixtures.Diagnostics;

/// <summary>
/// The figures of a <see cref="ClusterTrait"/>. Among hundreds of clusters they are costly, and few are ever read.
/// </summary>
internal sealed record TraitDetail(TraitKind Kind, object Typical, IReadOnlyList<object> Levels)
{
    public (double Low, double High)? Range { get; init; }

    public double? OthersMedian { get; init; }

    public (double Low, double High)? OthersRange { get; init; }

    public (double Own, double Others)? Shares { get; init; }
}

using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A product of blocks: one over the joint features, if there are any, and those of the independent features. Variances,
/// floors and noise are those of the joint features.
/// </summary>
/// <remarks>The sums are the joint density's, the independent features', and one that a block may add missing values to.</remarks>
internal sealed class ProductDensity(JointDensity? joint, IndependentParameters independent) : Density
{
    public override JointDensity? Joint { get; } = joint;

    public override IndependentParameters Independent { get; } = independent;

    public override Gaussian? Core => Joint?.Core;

    public override double? Freedom => Joint?.Freedom;

    public override int FeatureCount => Layout.Width;

    public override double LogPeak => Joint?.LogPeak ?? 0;

    public override int FlooredDirections => Joint?.FlooredDirections ?? 0;

    public override double TermSize => (Joint?.TermSize ?? 0) + Layout.Features.Length;

    public override double[] Precisions => Joint?.Precisions ?? [];

    public override int CoordinateCount => JointCoordinates + Layout.ParameterLength;

    private BlockLayout Layout => Independent.Layout;

    private int JointCoordinates => Joint?.CoordinateCount ?? 0;

    public override bool IsSameAs(Density other) =>
        other is ProductDensity
        && Independent.Values.AsSpan().SequenceEqual(other.Independent.Values)
        && Joint?.IsSameAs(other.Joint!) != false;

    public override bool HasFormOf(Density other) => other is ProductDensity && Joint?.HasFormOf(other.Joint!) != false;

    public override double Variance(int feature) => Joint!.Variance(feature);

    public override double DistanceSquaredTo(Density other)
    {
        var move = new double[Layout.ParameterLength];
        Independent.MoveTo(other.Independent, 1, move);
        return (Joint?.DistanceSquaredTo(other.Joint!) ?? 0) + Vectors.Dot(move, move);
    }

    public override void LogDensities(TileWorkspace workspace, double logPeak, Span<double> result)
    {
        if (Joint is null)
            result[..workspace.Tile.PaddedCount].Fill(logPeak);
        else
            Joint.LogDensities(workspace, logPeak, result);
        AddIndependent(workspace, Independent.Table, result);
    }

    public override void Closeness(TileWorkspace workspace, Span<double> result)
    {
        if (Joint is null)
            result[..workspace.Tile.PaddedCount].Clear();
        else
            Joint.Closeness(workspace, result);
        AddIndependent(workspace, Independent.ClosenessTable, result);
    }

    public override int SumCount(ScatterKind kind) => kind == ScatterKind.None ? 0 : JointSums(kind) + Layout.SumLength + 1;

    public override void Gather(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums)
    {
        Joint?.Gather(workspace, shares, kind, sums[..JointSums(kind)]);
        foreach (var (block, features) in Layout.ByBlock)
            block.Gather(workspace, features, shares, sums[JointSums(kind)..]);
    }

    public override Moments MomentsOf(double support, ScatterKind kind, ReadOnlySpan<double> sums) =>
        new ProductMoments(support, Joint?.MomentsOf(support, kind, sums[..JointSums(kind)]), [.. sums[JointSums(kind)..^1]]);

    public override double CostOf(SquareMatrix noise) => Joint?.CostOf(noise) ?? 0;

    public override void AddNoise(SquareMatrix noise, double weight, ScatterKind kind, Span<double> sums) =>
        Joint?.AddNoise(noise, weight, kind, sums[..JointSums(kind)]);

    public override void MoveTo(Density other, double scale, Span<double> move)
    {
        Joint?.MoveTo(other.Joint!, scale, move[..JointCoordinates]);
        Independent.MoveTo(other.Independent, scale, move[JointCoordinates..]);
    }

    public override Moments Follow(ReadOnlySpan<double> move, double scale, double support) =>
        new ProductMoments(
            support,
            Joint?.Follow(move[..JointCoordinates], scale, support),
            Independent.Follow(move[JointCoordinates..], scale).Expect(support)
        );

    private void AddIndependent(TileWorkspace workspace, double[] table, Span<double> result)
    {
        foreach (var (block, features) in Layout.ByBlock)
            block.AddLogDensities(workspace, features, table, result);
    }

    private int JointSums(ScatterKind kind) => Joint?.SumCount(kind) ?? 0;
}

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Which block has each value of an encoded row. The joint features come first, and then the independent ones.
/// </summary>
internal sealed class BlockLayout : IEquatable<BlockLayout>
{
    /// <param name="jointCount">The number of joint features.</param>
    /// <param name="features">The others in order, with those of one block side by side.</param>
    public BlockLayout(int jointCount, params IEnumerable<BlockFeature> features)
    {
        List<BlockFeature> placed = [];
        foreach (BlockFeature feature in features)
        {
            var (parameters, sums, _) = feature.Block.Sizes(feature.Levels);
            placed.Add(
                feature with
                {
                    Line = jointCount + placed.Count,
                    Parameters = ParameterLength..(ParameterLength += parameters),
                    Sums = SumLength..(SumLength += sums),
                }
            );
        }

        (JointCount, Features) = (jointCount, [.. placed]);
        ByBlock = [.. placed.GroupBy(feature => feature.Block, (block, own) => (block, own.ToArray()))];
    }

    public int JointCount { get; }

    /// <summary>The independent features.</summary>
    public BlockFeature[] Features { get; }

    public (IndependentBlock Block, BlockFeature[] Features)[] ByBlock { get; }

    /// <summary>The length of all their parameters.</summary>
    public int ParameterLength { get; }

    /// <summary>The length of all their statistics.</summary>
    public int SumLength { get; }

    /// <summary>The number of values in an encoded row.</summary>
    public int Width => JointCount + Features.Length;

    public bool HasIndependent => Features.Length > 0;

    public BlockFeature AtLine(int line) => Features[line - JointCount];

    public bool Equals(BlockLayout? other) =>
        ReferenceEquals(this, other) || (other?.JointCount == JointCount && other.Features.SequenceEqual(Features));

    public override bool Equals(object? obj) => Equals(obj as BlockLayout);

    public override int GetHashCode() => HashCode.Combine(JointCount, SumLength);
}

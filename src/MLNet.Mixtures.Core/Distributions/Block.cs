namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A kind of distribution that a component can have over some of its features. A component is a product of blocks: at
/// most one <see cref="JointBlock"/>, and any number of the <see cref="IndependentBlock"/> sort. A block holds no
/// parameters, and <see cref="Blocks"/> has the one instance of each.
/// </summary>
internal abstract class Block
{
    /// <summary>What saved models and messages call it.</summary>
    public abstract string Name { get; }

    public sealed override string ToString() => Name;
}

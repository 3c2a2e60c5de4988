namespace MLNet.Mixtures.Distributions;

/// <summary>The register of blocks. No other code outside a block's folder names its types.</summary>
internal static class Blocks
{
    public static JointBlock Gaussian { get; } = new GaussianBlock();

    public static JointBlock StudentT { get; } = new StudentBlock();

    public static IndependentBlock Categorical { get; } = new CategoricalBlock();

    public static IndependentBlock Normal { get; } = new NormalBlock();

    /// <summary>In the order that their features have in an encoded row and in a saved model, so a new block goes last.</summary>
    public static IReadOnlyList<Block> All { get; } = [Gaussian, StudentT, Categorical, Normal, new NegativeBinomialBlock()];

    public static IEnumerable<IndependentBlock> Independent => All.OfType<IndependentBlock>();

    public static JointBlock Joint(bool hasTails) => hasTails ? StudentT : Gaussian;

    /// <summary>The block that takes the values of a kind of feature as they are; null if there is none.</summary>
    public static IndependentBlock? Of(FeatureKind kind) => Independent.FirstOrDefault(block => block.Kind == kind);
}

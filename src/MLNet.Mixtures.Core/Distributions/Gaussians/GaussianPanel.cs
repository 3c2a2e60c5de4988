namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A mixture of Gaussians, laid out to score single rows. Threads may share it, each with a <see cref="GaussianScorer"/>.
/// </summary>
internal sealed class GaussianPanel(Mixture mixture)
{
    public Mixture Mixture => mixture;

    /// <summary>Components of each form are laid out apart, so that one full one does not make the rest take d² each.</summary>
    public ComponentGroup[] Groups =>
        field ??= [.. mixture.ByForm().Select(group => ComponentGroup.Of(group.Positions, group.Mixture))];
}

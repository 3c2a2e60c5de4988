namespace MLNet.Mixtures.Distributions;

/// <summary>A prior on a family's densities that is conjugate, so that the usual M-step on other moments finds its mode.</summary>
internal abstract class Prior
{
    /// <summary>The moments that a component's centre is estimated from.</summary>
    public abstract Moments ForCentre(Moments moments);

    /// <summary>The moments that its spread is estimated from, about the centre that it has, in a mixture of so many components.</summary>
    public abstract Moments ForSpread(Moments moments, Density density, int components);

    /// <summary>Up to a constant. A solver climbs the sum of this and the log-likelihood.</summary>
    public abstract double LogDensity(Mixture mixture);
}

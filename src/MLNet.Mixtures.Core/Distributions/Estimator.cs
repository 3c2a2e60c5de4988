namespace MLNet.Mixtures.Distributions;

/// <summary>A family's M-step, in the two parts that can be held fixed or taken in turn.</summary>
internal abstract class Estimator
{
    /// <summary>Whether a density that reaches the floor is an error.</summary>
    public abstract bool ForbidsFloor { get; }

    /// <summary>The density moved to its rows' centre.</summary>
    public abstract Density UpdateCentre(Density density, Moments moments);

    /// <summary>The densities with spreads that are fitted together, each about the centre that it has.</summary>
    public abstract Density[] UpdateSpreads(Density[] densities, Moments[] moments);

    /// <summary>The moments of rows that follow a density exactly, and have so much weight in all.</summary>
    public abstract Moments MomentsOf(Density density, double support);
}

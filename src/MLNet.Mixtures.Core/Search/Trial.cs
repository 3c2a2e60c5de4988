namespace MLNet.Mixtures;

/// <summary>A candidate of the search, as it stood when it was last judged.</summary>
/// <param name="Run">The run, which may be resumed.</param>
/// <param name="Score">The criterion, on the bounded likelihood; lower is better.</param>
internal sealed record Trial(Ascent Run, double Score)
{
    /// <summary>The components that have rows.</summary>
    public Mixture Mixture { get; } = Run.Mixture.WithoutEmptyComponents();

    public double LogLikelihood { get; } = Run.LogLikelihood;

    public CovarianceStructure Structure => Run.Solver.Rule.Structure;

    public int Count => Mixture.Count;
}

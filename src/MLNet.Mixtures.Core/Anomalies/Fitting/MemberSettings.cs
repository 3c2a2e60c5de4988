namespace MLNet.Mixtures.Anomalies;

/// <summary>What the user asks of a table's mixtures.</summary>
/// <param name="Size">The number of components in a fine mixture; null to go by the features.</param>
/// <param name="MostComponents">The most in that case.</param>
/// <param name="IsDiagonal">Whether they are all diagonal or all full; null for some of each.</param>
/// <param name="Regularization">The floor under variances.</param>
/// <param name="Starts">How many are tried for each.</param>
/// <param name="Solver">Null for classification EM.</param>
/// <param name="MostCycles">The limit on any run.</param>
/// <param name="Tolerance">In mean log-likelihood.</param>
/// <param name="Converges">Whether runs go on to that tolerance, past the few cycles of their plans.</param>
internal sealed record MemberSettings(
    int? Size,
    int MostComponents,
    bool? IsDiagonal,
    double Regularization,
    int Starts,
    MixtureSolver? Solver,
    int MostCycles,
    double Tolerance,
    bool Converges
);

namespace MLNet.Mixtures;

/// <summary>
/// The algorithms of Celeux, Chrétien, Forbes and Mkhadri. All three converge to stationary points of the same
/// likelihood.
/// </summary>
public enum MixtureSolver
{
    /// <summary>Expectation–maximisation: compute every posterior, then update every component.</summary>
    Em = 0,

    /// <summary>
    /// Space-alternating generalised EM: update one component's mean and covariance at a time, then all the weights.
    /// </summary>
    Sage = 1,

    /// <summary>Component-wise EM: update one component's weight, mean and covariance at a time.</summary>
    Cemm = 2,
}

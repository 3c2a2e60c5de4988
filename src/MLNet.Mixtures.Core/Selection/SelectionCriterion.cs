namespace MLNet.Mixtures;

/// <summary>How an unset size or structure is chosen.</summary>
public enum SelectionCriterion
{
    /// <summary>The Bayesian information criterion.</summary>
    Bic = 0,

    /// <summary>
    /// Integrated completed likelihood: BIC with a penalty on overlap. It prefers fewer, well-separated clusters.
    /// </summary>
    Icl = 1,

    /// <summary>Akaike's information criterion. It prefers more components, which suits density estimation.</summary>
    Aic = 2,

    /// <summary>The method of Figueiredo and Jain, in which CEMM removes components that lose their support.</summary>
    MinimumMessageLength = 3,
}

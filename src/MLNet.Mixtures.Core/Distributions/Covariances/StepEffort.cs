namespace MLNet.Mixtures.Distributions;

/// <summary>How far an M-step that has no closed form is taken. Any effort raises the likelihood.</summary>
internal enum StepEffort
{
    /// <summary>For fits that are only compared or averaged.</summary>
    Rough,

    /// <summary>A little in each cycle, which reaches the same end sooner than an exact step does.</summary>
    Quick,

    /// <summary>For the textbook iterates.</summary>
    Exact,
}

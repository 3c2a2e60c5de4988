using static MLNet.Mixtures.Common.Argument;

namespace MLNet.Mixtures;

/// <summary>How to find out how sure a fit is. Everything about the model itself comes from the fit that made it.</summary>
public sealed class BootstrapOptions
{
    /// <summary>
    /// How many resamples of the rows the model is refitted to, for errors and intervals. With 400, a standard error is itself
    /// off by about 4%.
    /// </summary>
    public int NumberOfResamples { get; set; } = 400;

    /// <summary>
    /// How many times the whole fit is made afresh on four fifths of the rows, for stability and the number of clusters. Each
    /// takes about as long as the fit did. With 0 those are left out.
    /// </summary>
    public int NumberOfSearches { get; set; } = 40;

    /// <summary>The share of the time that an interval is to cover the truth.</summary>
    public double Confidence { get; set; } = 0.95;

    /// <summary>One seed gives the same bits at any number of threads. Unset: the fit's.</summary>
    public int? Seed { get; set; }

    /// <inheritdoc cref="MixtureOptions.NumberOfThreads"/>
    public int? NumberOfThreads { get; set; }

    /// <summary>As <see cref="MixtureOptions.MemoryBudgetMb"/>. If it is set, the rows have it, and so has each thread's resample.</summary>
    public long? MemoryBudgetMb { get; set; }

    /// <inheritdoc cref="MixtureOptions.TemporaryDirectory"/>
    public string? TemporaryDirectory { get; set; }

    /// <summary>Told the share of the work that is done, which rises to 1.</summary>
    public IProgress<double>? Progress { get; set; }

    /// <summary>Ends the bootstrap with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>A checked copy that later changes cannot reach.</summary>
    internal static BootstrapOptions Checked(BootstrapOptions? options)
    {
        var copy = (BootstrapOptions)(options ?? new()).MemberwiseClone();
        Require(copy.NumberOfResamples >= 2, nameof(NumberOfResamples), copy.NumberOfResamples, "at least 2");
        Require(copy.NumberOfSearches >= 0, nameof(NumberOfSearches), copy.NumberOfSearches, "at least 0");
        Require(copy.Confidence is > 0 and < 1, nameof(Confidence), copy.Confidence, "between 0 and 1, such as 0.95");
        return copy;
    }
}

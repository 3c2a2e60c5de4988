using MLNet.Mixtures.Common;

namespace MLNet.Mixtures;

/// <summary>How to learn from one more batch. Everything about the model itself comes from the fit that made it.</summary>
public sealed class UpdateOptions
{
    /// <summary>The share of all that was learned before to forget first, from 0 to 1.</summary>
    public double Forgetting { get; set; }

    /// <summary>
    /// How many rows the model stands for. Unset: those that it was fitted to. A model from JSON or from given
    /// parameters does not know, so its first update needs this.
    /// </summary>
    public double? ModelWeight { get; set; }

    /// <inheritdoc cref="MixtureOptions.NumberOfThreads"/>
    public int? NumberOfThreads { get; set; }

    /// <inheritdoc cref="MixtureOptions.MemoryBudgetMb"/>
    public long? MemoryBudgetMb { get; set; }

    /// <inheritdoc cref="MixtureOptions.TemporaryDirectory"/>
    public string? TemporaryDirectory { get; set; }

    /// <summary>Ends the update with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>The threads, memory and cancellation, checked, in the form that rows are read with.</summary>
    internal MixtureOptions Limits() =>
        MixtureOptions.OfLimits(NumberOfThreads, MemoryBudgetMb, TemporaryDirectory, CancellationToken);

    /// <summary>How many rows parameters that were fitted to so many are to count for beside the batch.</summary>
    internal double RememberedWeight(double fitted)
    {
        Argument.Require(Forgetting is >= 0 and <= 1, "forgetting", Forgetting, "from 0 to 1");
        Argument.Require(
            ModelWeight is null or (> 0 and < 1e100),
            nameof(ModelWeight),
            ModelWeight,
            "a positive number of rows, or unset"
        );
        return (ModelWeight ?? fitted) is var weight && (weight > 0 || Forgetting == 1)
            ? (1 - Forgetting) * weight
            : throw new InvalidOperationException(
                "The model was given and not fitted here, so the number of rows that it stands for is unknown, "
                    + "and the batch would replace it. Set UpdateOptions.ModelWeight to that number."
            );
    }
}

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>The rows that candidates are fitted to.</summary>
/// <param name="Noisy">The rows with a bounded likelihood, weighted to stand for all the rows.</param>
/// <param name="Coverage">The share of all the rows that they are.</param>
/// <param name="AllowsShortcuts">Whether passes may be inexact.</param>
internal sealed record SearchSample(NoisyRows Noisy, double Coverage, bool AllowsShortcuts)
{
    public RowStore Rows => Noisy.Store;

    /// <summary>How many rows of evidence the sample holds. Weights count, unless they are only fractions of a row.</summary>
    public double Observations => Math.Max(Rows.TotalWeight * Coverage, Rows.Count);

    /// <inheritdoc cref="Memberships.Of"/>
    public Memberships MembershipsOf(Mixture mixture, Random? random = null) =>
        Memberships.Of(Rows, Noisy.Discounted(mixture), random, TakesShortcuts(mixture));

    /// <summary>Null if passes of a mixture over these rows are to be exact.</summary>
    public ShortcutSchedule? ScheduleFor(Mixture mixture) => TakesShortcuts(mixture) ? new(isForSample: true) : null;

    private bool TakesShortcuts(Mixture mixture) => AllowsShortcuts && Shortcut.Pays(Rows.Count, mixture);
}

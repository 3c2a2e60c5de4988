using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>
/// Rows whose likelihood has an upper bound, so that fits can be compared by it. The textbook likelihood has none: a
/// component can buy as much as it likes by shrinking onto a repeated value or a few rows.
/// </summary>
/// <remarks>
/// A rounded value stands for an interval. In expectation over it, each scatter gains the rounding's variance D, and
/// each log-density loses tr(Σ⁻¹ D) / 2. Each component also gets one row's worth of the spacing Ψ, so that
/// Σ = S + D + Ψ / support, and the likelihood loses tr(Σ⁻¹ Ψ) / 2 for it. Both are statistics like any others, so every
/// solver and structure climbs this likelihood without knowing of it.
/// </remarks>
internal sealed class NoisyRows(RowStore store, RowNoise noise) : IPassSource
{
    public RowStore Store { get; } = store;

    public RowNoise Noise { get; } = noise;

    public double TotalWeight => Store.TotalWeight;

    public Statistics Pass(Mixture mixture, PassRequest request)
    {
        var statistics = new Statistics(mixture, request);
        statistics.Add(Store.Pass(Discounted(mixture), request).Values);
        if (request.GivesLikelihood && Noise.RowWeight > 0)
            statistics.Values[0] -= mixture.Sum(SpacingCost);
        return Widen(statistics);
    }

    /// <summary>Adds the noise to the scatter that a pass over <see cref="Store"/> gathered, in place.</summary>
    public Statistics Widen(Statistics statistics)
    {
        if (statistics.Request.Scatter == ScatterKind.None)
            return statistics;

        for (int j = statistics.Components.Start.Value; j < statistics.Components.End.Value; j++)
        {
            statistics.AddNoise(j, Noise.Rounding, statistics.Support(j));
            statistics.AddNoise(j, Noise.Spacing, SpacingWeight(statistics.Support(j)));
        }

        return statistics;
    }

    /// <summary>The mixture that gives these rows' posteriors when it is applied to <see cref="Store"/>.</summary>
    public Mixture Discounted(Mixture mixture) =>
        new(mixture.Select(component => component with { Discount = component.Density.CostOf(Noise.Rounding) }));

    /// <summary>
    /// The plain log-likelihood of a mixture that has the given bounded one. Where every component has about the same
    /// discount, as on rows that were not rounded, that needs no pass.
    /// </summary>
    public double TextbookLikelihood(Mixture mixture, double bounded, Shortcut? shortcut = null)
    {
        Mixture discounted = Discounted(mixture);
        return discounted.Max(component => component.Discount) - discounted.Min(component => component.Discount) < 1e-4
            ? bounded + discounted.Sum(component => SpacingCost(component) + component.Weight * TotalWeight * component.Discount)
            : Store.Pass(mixture, new PassRequest(ScatterKind.None, Shortcut: shortcut)).LogLikelihood;
    }

    /// <summary>
    /// Whether the added noise, and not the rows, gives a component most of its variance in some feature given the rest.
    /// </summary>
    public bool Dominates(Component component)
    {
        double support = component.Weight * TotalWeight;
        return component
            .Density.Precisions.Where(
                (precision, f) =>
                    precision * (Noise.Rounding[f, f] + Noise.Spacing[f, f] * SpacingWeight(support) / support) > 0.5
            )
            .Any();
    }

    public NoisyRows Select(IEnumerable<RowChoice> choices) => new(Store.Select(choices), Noise);

    private double SpacingCost(Component component) =>
        SpacingWeight(component.Weight * TotalWeight) * component.Density.CostOf(Noise.Spacing);

    /// <summary>A component with less than a row gets only that much, or it would widen without limit as it faded.</summary>
    private double SpacingWeight(double support) => Math.Min(Noise.RowWeight, support);
}

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// The M-step, in the pieces that the solvers put together. Fixed parameters and components that have lost all their
/// rows are dealt with here: both keep the values that they have.
/// </summary>
internal sealed record UpdateRule(Family Family, Estimator Estimator)
{
    /// <summary>A share of the rows below which a component's moments are no longer numbers to trust.</summary>
    private const double Empty = 1e-100;

    /// <summary>What is held, by component. Components past the end are free.</summary>
    public IReadOnlyList<ComponentParameters> Fixed { get; init; } = [];

    /// <summary>Support that a component must pay before it gets any weight: the prior of minimum message length.</summary>
    public double SupportPenalty { get; init; }

    /// <summary>Null for maximum likelihood.</summary>
    public Prior? Prior { get; init; }

    public bool HoldsAnyWeight => Fixed.Any(held => held.HasFlag(ComponentParameters.Weight));

    public bool Holds(int component, ComponentParameters parameter) =>
        component < Fixed.Count && (Fixed[component] & parameter) != 0;

    /// <summary>What a solver climbs beside the log-likelihood.</summary>
    public double LogPrior(Mixture mixture) => Prior?.LogDensity(mixture) ?? 0;

    /// <summary>Nothing is estimated for a component with no rows.</summary>
    public long ParameterCount(Mixture mixture)
    {
        int Free(ComponentParameters parameter) =>
            mixture.Where((component, j) => component.Weight > 0 && !Holds(j, parameter)).Count();
        return Math.Max(0, Free(ComponentParameters.Weight) - 1)
            + Family.ParameterCount(Free(ComponentParameters.Mean), Free(ComponentParameters.Covariance));
    }

    /// <summary>The moments of each component; null for one with no support.</summary>
    public static Moments?[] MomentsOf(Statistics statistics, double totalWeight) =>
        [
            .. Enumerable
                .Range(0, statistics.Mixture.Count)
                .Select(j => statistics.Support(j) > Empty * totalWeight ? statistics.MomentsOf(j) : null),
        ];

    /// <summary>Updates every parameter.</summary>
    public Mixture UpdateAll(Mixture mixture, Moments?[] moments)
    {
        mixture = new(mixture.Select((component, j) => UpdateCentre(component, j, moments[j])));
        return UpdateSpreads(UpdateWeights(mixture, j => moments[j]?.Support ?? 0), moments);
    }

    /// <summary>Updates one component's centre, and its spread if it shares no part of it.</summary>
    public Component UpdateDensity(Statistics statistics, int j, double totalWeight)
    {
        Component component = statistics.Mixture[j];
        if (!(statistics.Support(j) > Empty * totalWeight))
            return component;

        Moments moments = statistics.MomentsOf(j);
        component = UpdateCentre(component, j, moments);
        return !Family.IsSeparable || Holds(j, ComponentParameters.Covariance)
            ? component
            : WithSpread(
                component,
                j,
                Estimator.UpdateSpreads([component.Density], [ForSpread(moments, component, statistics.Mixture.Count)])[0]
            );
    }

    /// <summary>A component's proportion, from its own support alone.</summary>
    public double Proportion(double support, double totalWeight) =>
        support - SupportPenalty > Empty * totalWeight ? (support - SupportPenalty) / totalWeight : 0;

    /// <summary>The free weights divide what the fixed ones leave, in proportion to their support.</summary>
    public Mixture UpdateWeights(Mixture mixture, Func<int, double> support)
    {
        double left = 1,
            freeSupport = 0;
        for (int j = 0; j < mixture.Count; j++)
        {
            if (Holds(j, ComponentParameters.Weight))
                left -= mixture[j].Weight;
            else
                freeSupport += support(j);
        }

        return freeSupport == 0 || left <= 0
            ? mixture
            : new(
                mixture.Select(
                    (component, j) =>
                        Holds(j, ComponentParameters.Weight)
                            ? component
                            : component with
                            {
                                Weight = left * Proportion(support(j), freeSupport),
                            }
                )
            );
    }

    /// <summary>Updates all free spreads together, each about the centre in use.</summary>
    public Mixture UpdateSpreads(Mixture mixture, Moments?[] moments)
    {
        int[] free =
        [
            .. Enumerable.Range(0, mixture.Count).Where(j => moments[j] is not null && !Holds(j, ComponentParameters.Covariance)),
        ];
        if (free.Length == 0)
            return mixture;

        Density[] fitted = Estimator.UpdateSpreads(
            Array.ConvertAll(free, j => mixture[j].Density),
            Array.ConvertAll(free, j => ForSpread(moments[j]!, mixture[j], mixture.Count))
        );
        Component[] components = [.. mixture];
        for (int i = 0; i < free.Length; i++)
            components[free[i]] = WithSpread(mixture[free[i]], free[i], fitted[i]);
        return new(components);
    }

    /// <summary>Updates one component's centre alone.</summary>
    public Component UpdateCentre(Component component, int j, Moments? moments) =>
        moments is null || Holds(j, ComponentParameters.Mean)
            ? component
            : component with
            {
                Density = Estimator.UpdateCentre(component.Density, Prior?.ForCentre(moments) ?? moments),
            };

    private Moments ForSpread(Moments moments, Component component, int components) =>
        Prior?.ForSpread(moments, component.Density, components) ?? moments;

    private Component WithSpread(Component component, int j, Density density) =>
        Estimator.ForbidsFloor && density.FlooredDirections > 0
            ? throw new CollapseException(j)
            : component with
            {
                Density = density,
            };
}

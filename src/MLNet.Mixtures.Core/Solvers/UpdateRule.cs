namespace MLNet.Mixtures;

/// <summary>
/// The M-step, in the pieces that the solvers put together. Fixed parameters and components that have lost all their
/// rows are dealt with here: both keep the values that they have.
/// </summary>
internal sealed record UpdateRule(CovarianceRule Covariances)
{
    /// <summary>A share of the rows below which a component's moments are no longer numbers to trust.</summary>
    private const double Empty = 1e-100;

    /// <summary>What is held, by component. Components past the end are free.</summary>
    public IReadOnlyList<ComponentParameters> Fixed { get; init; } = [];

    /// <summary>Support that a component must pay before it gets any weight: the prior of minimum message length.</summary>
    public double SupportToll { get; init; }

    public CovarianceStructure Structure => Covariances.Structure;

    public bool HoldsAnyWeight => Fixed.Any(held => held.HasFlag(ComponentParameters.Weight));

    /// <summary>The rule for fits that are only compared or averaged: nothing is held, and shared axes get one sweep.</summary>
    public static UpdateRule ForTrials(CovarianceStructure structure, VarianceFloor floor) =>
        new(new CovarianceRule(structure, floor, MaximumSweeps: 1));

    public bool Holds(int component, ComponentParameters parameter) =>
        component < Fixed.Count && (Fixed[component] & parameter) != 0;

    /// <summary>Nothing is estimated for a component with no rows.</summary>
    public long ParameterCount(Mixture mixture)
    {
        int features = mixture.FeatureCount;
        int Free(ComponentParameters parameter) =>
            mixture.Where((component, j) => component.Weight > 0 && !Holds(j, parameter)).Count();
        return Math.Max(0, Free(ComponentParameters.Weight) - 1)
            + (long)Free(ComponentParameters.Mean) * features
            + Structure.ParameterCount(Free(ComponentParameters.Covariance), features);
    }

    /// <summary>The moments of each component; null for one with no support.</summary>
    public static MatrixMoments?[] MomentsOf(Statistics statistics, double totalWeight) =>
        [
            .. Enumerable
                .Range(0, statistics.Mixture.Count)
                .Select(j => statistics.Support(j) > Empty * totalWeight ? statistics.MomentsOf(j) : null),
        ];

    /// <summary>Updates every parameter.</summary>
    public Mixture UpdateAll(Mixture mixture, MatrixMoments?[] moments)
    {
        mixture = new(mixture.Select((component, j) => UpdateMean(component, j, moments[j])));
        return UpdateCovariances(UpdateWeights(mixture, j => moments[j]?.Support ?? 0), moments);
    }

    /// <summary>Updates one component's mean, and its covariance if it shares no part of it.</summary>
    public Component UpdateDensity(Statistics statistics, int j, double totalWeight)
    {
        Component component = statistics.Mixture[j];
        if (!(statistics.Support(j) > Empty * totalWeight))
            return component;

        MatrixMoments moments = statistics.MomentsOf(j);
        component = UpdateMean(component, j, moments);
        return !Structure.IsSeparable || Holds(j, ComponentParameters.Covariance)
            ? component
            : WithCovariance(
                component,
                j,
                Covariances.Fit([moments.SpreadAbout(component.Mean)], [1], [component.Covariance])[0]
            );
    }

    /// <summary>A component's proportion, from its own support alone.</summary>
    public double Proportion(double support, double totalWeight) =>
        support - SupportToll > Empty * totalWeight ? (support - SupportToll) / totalWeight : 0;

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

    /// <summary>Updates all free covariances together, each from the scatter about the mean in use.</summary>
    public Mixture UpdateCovariances(Mixture mixture, MatrixMoments?[] moments)
    {
        int[] free =
        [
            .. Enumerable.Range(0, mixture.Count).Where(j => moments[j] is not null && !Holds(j, ComponentParameters.Covariance)),
        ];
        if (free.Length == 0)
            return mixture;

        double support = free.Sum(j => moments[j]!.Support);
        CovarianceMatrix[] fitted = Covariances.Fit(
            Array.ConvertAll(free, j => moments[j]!.SpreadAbout(mixture[j].Mean)),
            Array.ConvertAll(free, j => moments[j]!.Support / support),
            Array.ConvertAll(free, j => mixture[j].Covariance)
        );

        Component[] components = [.. mixture];
        for (int i = 0; i < free.Length; i++)
            components[free[i]] = WithCovariance(mixture[free[i]], free[i], fitted[i]);
        return new(components);
    }

    private Component UpdateMean(Component component, int j, MatrixMoments? moments) =>
        moments is null || Holds(j, ComponentParameters.Mean) ? component : component with { Mean = moments.Mean };

    private Component WithCovariance(Component component, int j, CovarianceMatrix covariance) =>
        Covariances.Floor.IsOff && covariance.FlooredDirections > 0
            ? throw new CollapseException(j)
            : component with
            {
                Covariance = covariance,
            };
}

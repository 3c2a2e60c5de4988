namespace MLNet.Mixtures.Distributions;

/// <summary>The M-step of a table's components. The margins need only a component's own rows, so they go with its centre.</summary>
internal sealed class TableEstimator : Estimator
{
    private readonly TableFamily _family;
    private readonly Estimator? _joint;
    private readonly Margins _overall;
    private readonly Range[] _shared;

    /// <param name="family">What is fitted.</param>
    /// <param name="floor">That of the joint features; null if there are none.</param>
    /// <param name="effort">The work spent on shared axes.</param>
    /// <param name="overall">The margins of all the rows.</param>
    public TableEstimator(TableFamily family, VarianceFloor? floor, StepEffort effort, Margins overall)
    {
        Estimator? cores = floor is null ? null : GaussianEstimator.Of(family.Structure, floor, effort);
        (_family, _overall, _joint) = (
            family,
            overall,
            family.HasTails && cores is not null ? new StudentEstimator(cores) : cores
        );
        _shared = [.. Enumerable.Range(0, family.Layout.Count).Where(family.Shares).Select(f => family.Layout[f])];
    }

    public override Family Family => _family;

    public override bool ForbidsFloor => _joint?.ForbidsFloor ?? false;

    public override Density UpdateCentre(Density density, Moments moments)
    {
        var own = (TableMoments)moments;
        var margins = Margins.Of(_family.Layout, own.Sums, own.Support);
        foreach (Range range in _shared)
            _overall.Parameters.AsSpan(range).CopyTo(margins.Parameters.AsSpan(range));
        return new TableDensity(_joint?.UpdateCentre(((TableDensity)density).Joint!, own.Joint!), margins);
    }

    public override Density[] UpdateSpreads(Density[] densities, Moments[] moments) =>
        _joint is null
            ? densities
            :
            [
                .. _joint
                    .UpdateSpreads(
                        Array.ConvertAll(densities, density => ((TableDensity)density).Joint!),
                        Array.ConvertAll(moments, own => ((TableMoments)own).Joint!)
                    )
                    .Select((joint, j) => new TableDensity(joint, ((TableDensity)densities[j]).Margins)),
            ];

    public override Moments MomentsOf(Density density, double support)
    {
        var table = (TableDensity)density;
        return new TableMoments(support, _joint?.MomentsOf(table.Joint!, support), table.Margins.Expect(support));
    }
}

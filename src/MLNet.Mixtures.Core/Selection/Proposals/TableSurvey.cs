using System.Numerics;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>Reads from a trial's posteriors which margins differ between its components, and whether its tails are heavy.</summary>
internal sealed class TableSurvey(TableRepertoire repertoire, Workbench bench, Trial trial)
{
    /// <summary>One of these gains on a Gaussian for any tails that a million rows can show.</summary>
    private static readonly double[] Freedoms = [4, 12, 36];

    private readonly TableFamily _family = (TableFamily)trial.Family;

    /// <summary>A start for the family that suits the trial best; null if that is its own.</summary>
    public Proposal? Adaptation()
    {
        Proposal proposal = WithTails(WithSharing());
        return proposal.Family == _family ? null : proposal;
    }

    private static Mixture Retailed(Mixture mixture, double? freedom, double factor) =>
        new(
            from component in mixture
            let table = (TableDensity)component.Density
            let scale = CovarianceMatrix.Create(((MatrixGaussian)table.Core!).Covariance.Matrix.Times(factor))
            select component with
            {
                Density = TableDensity.Of(new MatrixGaussian(table.Core!.Mean, scale), freedom, table.Margins),
            }
        );

    /// <summary>A margin is shared unless parameters for each component pay for themselves, by EM's lower bound.</summary>
    private Proposal WithSharing()
    {
        MarginLayout layout = _family.Layout;
        if (layout.Count == 0 || trial.Count == 1)
            return new(trial.Mixture, _family);

        Moments?[] moments = UpdateRule.MomentsOf(Pass(trial.Mixture, _family.Scatter), bench.Rows.TotalWeight);
        var gains = new double[layout.Count];
        foreach (TableMoments own in moments.OfType<TableMoments>())
        {
            var fitted = Margins.Of(layout, ((TableMoments)repertoire.Rules.Prior.ForCentre(own)).Sums, own.Support);
            for (int f = 0; f < layout.Count; f++)
                gains[f] += fitted.LogLikelihood(own.Sums, f) - repertoire.Rules.Overall.LogLikelihood(own.Sums, f);
        }

        int[] shared =
        [
            .. Enumerable
                .Range(0, layout.Count)
                .Where(f => gains[f] < bench.Judge.PriceOf(layout.Margins[f].Freedom * (trial.Count - 1L))),
        ];

        // Components that differ in nothing would not be the number that was asked for.
        if (shared.Length == layout.Count && !_family.HasJoint)
            return new(trial.Mixture, _family);

        TableFamily family = _family with
        {
            Shared = shared.Aggregate(BigInteger.Zero, (bits, f) => bits | (BigInteger.One << f)),
        };
        return new(family == _family ? trial.Mixture : bench.Rule(family).UpdateAll(trial.Mixture, moments), family);
    }

    /// <summary>Tails are put on or taken off with the covariances kept, which is all that a start needs.</summary>
    private Proposal WithTails(Proposal proposal)
    {
        var (mixture, family) = (proposal.Start, (TableFamily)proposal.Family);
        if (!repertoire.ChoosesTails)
            return proposal;
        if (((TableDensity)mixture[0].Density).Freedom is { } freedom)
        {
            return
                freedom > Freedoms[1]
                && Retailed(mixture, null, freedom / (freedom - 2)) is var light
                && Gain(light, mixture) > -bench.Judge.PriceOf(1)
                ? new(light, family with { HasTails = false })
                : proposal;
        }

        Mixture heavy = Freedoms.Select(each => Retailed(mixture, each, (each - 2) / each)).MaxBy(Level)!;
        return Gain(heavy, mixture) > bench.Judge.PriceOf(1) ? new(heavy, family with { HasTails = true }) : proposal;
    }

    private double Gain(Mixture mixture, Mixture over) => Level(mixture) - Level(over);

    private double Level(Mixture mixture) => Pass(mixture, ScatterKind.None).LogLikelihood;

    private Statistics Pass(Mixture mixture, ScatterKind scatter) =>
        bench.Blurred.Pass(mixture, new PassRequest(scatter, Shortcut: trial.Shortcut));
}

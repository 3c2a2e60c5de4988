using System.Numerics;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Api;

/// <summary>A table's fit as a bootstrap sees it. Refits keep its coding, shared features and grouping, and searches its kinds.</summary>
internal sealed class TableSubject(TableFit fit, LevelTexts[] texts) : ISubject<MixtureModel>
{
    private readonly BigInteger _shared = SharedMargins(fit.Model.Densities);

    public MixtureModel Model => fit.Model;

    public MixtureReport Report => fit.Report;

    public MixtureModel AsTable => fit.Model;

    public WeightKind WeightKind => fit.Memory.WeightKind;

    public bool KeepsAllRows => Report.RowCount > 0;

    /// <inheritdoc cref="GaussianSubject.Bootstrap"/>
    public static MixtureBootstrap Bootstrap(TableFit fit, LocalTable rows, BootstrapOptions options, MixtureOptions limits)
    {
        StepwiseEm.RequireLabelsFit(rows.Rows.Summary, fit.Model.NumberOfClusters);
        return new Bootstrapper<MixtureModel>(new TableSubject(fit, rows.Texts), rows.Rows, options, limits).Run();
    }

    public (MixtureModel Model, bool Converged) Refit(MixtureModel start, LocalRows rows)
    {
        RowChecks.RequireRows(rows.Summary, [.. Model.Features.Select(feature => feature.Name)]);
        ITrainingRows encoded = EncodedRows.Of(rows.Store, Model.Coding, rows.Store.Slabs).Rows.Weighed(WeightKind);
        FinalRun run = FinalRule.Refit(encoded, start.Mixture, TableUpdate.RuleFor(fit, encoded, _shared));
        return (new(Model.Coding, run.Ascent.Mixture, Model.Hierarchy), run.Converged);
    }

    public MixtureModel Search(LocalRows rows, int seed)
    {
        if (fit.Memory.Recipe is not { } recipe)
            return Refit(Model, rows).Model;

        TableOptions options = recipe.ToOptions<TableOptions>(fit.Memory, Report.Criterion, seed);
        (options.HeavyTails, options.AnyShape) = (recipe.HeavyTails, recipe.AnyShape);
        options.FeatureKinds = Model.Features.ToDictionary(feature => feature.Name, feature => feature.Kind);
        MixtureModel found = new TableFitter(RawTable.Of(new(Model.RawFeatures, texts, rows)), options, labelNames: null)
            .Fit()
            .Model;
        return recipe.Regrouped is { } count ? found.WithNumberOfClusters(Math.Min(count, found.NumberOfComponents)) : found;
    }

    /// <summary>The model's own mean of a skewed feature rests on its far tail, and may not exist, so the rows' is taken.</summary>
    public double[][] Figures(MixtureModel model, LocalRows rows)
    {
        int[] numbers =
        [
            .. model
                .Coding.Features.Index()
                .Where(each => each.Item is { Kind: not FeatureKind.SetAside, Raw.Type: not CellType.Text })
                .Select(each => each.Index),
        ];
        var (sums, supports, scorer) = (
            new double[model.NumberOfClusters, model.Features.Count],
            new double[model.NumberOfClusters, model.Features.Count],
            new TableScorer(model)
        );
        foreach (var (values, weight, label) in rows.Store.Rows())
        {
            values.CopyTo(scorer.Row, 0);
            scorer.Score();
            for (int j = 0; j < model.NumberOfClusters; j++)
            {
                double share =
                    weight
                    * (
                        label == Tile.NoLabel ? scorer.Posteriors[j]
                        : label == j ? 1
                        : 0
                    );
                foreach (int f in numbers)
                {
                    if (!double.IsNaN(values[f]))
                        (sums[j, f], supports[j, f]) = (sums[j, f] + share * values[f], supports[j, f] + share);
                }
            }
        }

        return
        [
            .. model.Weights.Select(
                (weight, j) => (double[])[weight, .. model.Features.Select((_, f) => sums[j, f] / supports[j, f])]
            ),
        ];
    }

    public IRowScores ScorerOf(MixtureModel model) => new TableScorer(model);

    private static BigInteger SharedMargins(TableDensity[] densities) =>
        Enumerable
            .Range(0, densities[0].Margins.Layout.Count)
            .Where(f =>
                densities.Length > 1 && densities.All(density => density.Margins[f].SequenceEqual(densities[0].Margins[f]))
            )
            .Aggregate(BigInteger.Zero, (bits, f) => bits | (BigInteger.One << f));
}

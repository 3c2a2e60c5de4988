using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Starts from all of a table's features: components about rows that k-means++ draws, and a few cycles of the plainest
/// family.
/// </summary>
/// <param name="models">Those of the search.</param>
/// <param name="rows">The rows.</param>
/// <param name="independent">The parameters of these rows as a whole.</param>
/// <param name="random">Draws the centres.</param>
internal sealed class MixedSeeder(CandidateModels models, NoisyRows rows, IndependentParameters independent, Random random)
{
    private readonly BlockLayout _layout = models.Layout;
    private readonly Gaussian? _overall = models.Overall(hasTails: false).Core;

    /// <summary>So many of the first components start from their labelled rows.</summary>
    public int LabelCount { get; init; }

    /// <summary>A start of so many components, or of fewer if there are not so many distinct rows.</summary>
    public Mixture Start(int count, Family family, int rounds)
    {
        var picker = new CentrePicker(rows.Store, count, About, _overall?.Mean ?? []);
        List<Density> densities = [];
        while (densities.Count < count && picker.Next(random) is { } centre)
            densities.Add(About(centre));
        while (densities.Count < LabelCount)
            densities.Add(Density.Of(_overall, independent));

        var plain = new EmSolver(rows, models.Rules.For(new Family(MatrixStructure.Of(CovarianceType.TiedDiagonal), _layout)));
        Mixture mixture = MoveToLabels(
            new(densities.Select(density => new Component(1.0 / densities.Count, density))),
            plain.Rule
        );
        for (int round = 1; round < rounds; round++)
            mixture = plain.Cycle(plain.Open(mixture));

        var last = new EmSolver(rows, models.Rules.For(family with { HasTails = false }));
        return CandidateModels.Recast(last.Cycle(last.Open(mixture)), family);
    }

    /// <summary>The rows' spread about one row.</summary>
    private Density About(double[] row) => Density.Of(_overall?.WithMean(row[.._layout.JointCount]), independent.SeededAt(row));

    private Mixture MoveToLabels(Mixture mixture, UpdateRule rule)
    {
        if (LabelCount == 0)
            return mixture;

        RowStore labelled = rows.Store.Select(
            rows.Store.Rows().Index().Where(row => row.Item.Label != Tile.NoLabel).Select(row => new RowChoice(row.Index))
        );
        Moments?[] moments = UpdateRule.MomentsOf(labelled.Pass(mixture, new(ScatterKind.Diagonal)), labelled.TotalWeight);
        return new(mixture.Select((component, j) => rule.UpdateCentre(component, j, moments[j])));
    }
}

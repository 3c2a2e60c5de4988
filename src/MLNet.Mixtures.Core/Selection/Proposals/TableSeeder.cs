using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Starts from all of a table's features: components about rows that k-means++ draws, and a few cycles of the plainest
/// family.
/// </summary>
/// <param name="repertoire">The table's.</param>
/// <param name="rows">The rows.</param>
/// <param name="margins">Those of these rows as a whole.</param>
/// <param name="random">Draws the centres.</param>
internal sealed class TableSeeder(TableRepertoire repertoire, BlurredRows rows, Margins margins, Random random)
{
    private readonly MarginLayout _layout = repertoire.Layout;
    private readonly Gaussian? _overall = repertoire.Overall(hasTails: false).Core;

    /// <summary>So many of the first components start from their labelled rows.</summary>
    public int LabelCount { get; init; }

    /// <summary>A start of so many components, or of fewer if there are not so many distinct rows.</summary>
    public Mixture Start(int count, TableFamily family, int rounds)
    {
        var picker = new CentrePicker(rows.Store, count, About, _overall?.Mean ?? []);
        List<Density> densities = [];
        while (densities.Count < count && picker.Next(random) is { } centre)
            densities.Add(About(centre));
        while (densities.Count < LabelCount)
            densities.Add(new TableDensity(_overall, margins));

        var plain = new EmSolver(
            rows,
            repertoire.Rule(new TableFamily(MatrixStructure.Of(CovarianceType.TiedDiagonal), _layout))
        );
        Mixture mixture = MoveToLabels(
            new(densities.Select(density => new Component(1.0 / densities.Count, density))),
            plain.Rule
        );
        for (int round = 1; round < rounds; round++)
            mixture = plain.Cycle(plain.Open(mixture));

        var last = new EmSolver(rows, repertoire.Rule(family with { HasTails = false }));
        return TableRepertoire.WithTails(last.Cycle(last.Open(mixture)), family.HasTails);
    }

    /// <summary>The rows' spread about one row.</summary>
    private TableDensity About(double[] row) => new(_overall?.WithMean(row[.._layout.FirstLine]), margins.HalfwayTo(row));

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

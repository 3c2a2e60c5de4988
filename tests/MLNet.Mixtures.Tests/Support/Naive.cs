using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace MLNet.Mixtures.Tests;

/// <summary>The formulas as textbooks give them, in MathNet, with none of the product's code.</summary>
internal static class Naive
{
    public static double LogTerm(GaussianComponent component, double[] row)
    {
        int[] seen = Observed(row);
        if (seen.Length == 0)
            return Math.Log(component.Weight);

        var (centred, root) = (Centred(component, row, seen), Part(component.Covariance, seen, seen).Cholesky());
        return Math.Log(component.Weight)
            - 0.5 * (seen.Length * Math.Log(2 * Math.PI) + root.DeterminantLn + centred * root.Solve(centred));
    }

    public static double LogDensity(IEnumerable<GaussianComponent> components, double[] row)
    {
        double[] logTerms = [.. components.Select(component => LogTerm(component, row))];
        double largest = logTerms.Max();
        return largest + Math.Log(logTerms.Sum(logTerm => Math.Exp(logTerm - largest)));
    }

    public static double[] Posteriors(IReadOnlyList<GaussianComponent> components, double[] row)
    {
        double logDensity = LogDensity(components, row);
        return [.. components.Select(component => Math.Exp(LogTerm(component, row) - logDensity))];
    }

    /// <summary>The mean and covariance of a whole row, given its observed part, by the Schur complement.</summary>
    public static (Vector<double> Mean, Matrix<double> Covariance) Given(GaussianComponent component, double[] row)
    {
        var (seen, all) = (Observed(row), Enumerable.Range(0, row.Length).ToArray());
        if (seen.Length == 0)
            return (component.Mean, Part(component.Covariance, all, all));
        if (seen.Length == row.Length)
            return (CreateVector.DenseOfArray(row), CreateMatrix.Dense<double>(row.Length, row.Length));

        var gain = Part(component.Covariance, all, seen) * Part(component.Covariance, seen, seen).Inverse();
        return (
            component.Mean + gain * Centred(component, row, seen),
            Part(component.Covariance, all, all) - gain * Part(component.Covariance, seen, all)
        );
    }

    /// <summary>Lloyd's k-means on standardised features: the tightest of twenty runs from rows drawn at random.</summary>
    public static int[] KMeans(double[][] rows, int count)
    {
        double[] deviations = [.. rows[0].Select((_, f) => rows.Select(row => row[f]).PopulationStandardDeviation())];
        double[][] points =
        [
            .. rows.Select(row => row.Zip(deviations, (value, deviation) => deviation > 0 ? value / deviation : 0).ToArray()),
        ];
        var random = new Random(0);
        (int[] Labels, double Cost) Run()
        {
            var (centres, labels) = (random.GetItems(points, count), new int[points.Length]);
            for (int round = 0; round < 10; round++)
            {
                var (sums, sizes) = (Array.ConvertAll(centres, centre => new double[centre.Length]), new int[count]);
                for (int i = 0; i < points.Length; i++)
                {
                    int j = labels[i] = Nearest(points[i], centres);
                    sizes[j]++;
                    for (int f = 0; f < deviations.Length; f++)
                        sums[j][f] += points[i][f];
                }

                centres = [.. sums.Select((sum, j) => sizes[j] == 0 ? centres[j] : [.. sum.Select(value => value / sizes[j])])];
            }

            return (labels, points.Zip(labels, (point, j) => SquaredDistance(point, centres[j])).Sum());
        }

        return Enumerable.Range(0, 20).Select(_ => Run()).MinBy(run => run.Cost).Labels;
    }

    /// <summary>
    /// One cycle of a solver with full or diagonal covariances, on rows that may have missing values and labels.
    /// </summary>
    public static GaussianComponent[] Cycle(
        MixtureSolver solver,
        GaussianComponent[] start,
        double[][] rows,
        bool diagonal = false,
        int[]? labels = null
    )
    {
        GaussianComponent[] next = [.. start];
        double[] Shares(GaussianComponent[] from, int j) =>
            [.. rows.Select((row, i) => labels?[i] >= 0 ? (labels[i] == j ? 1 : 0) : Posteriors(from, row)[j])];

        for (int j = 0; j < start.Length; j++)
        {
            double[] shares = Shares(solver == MixtureSolver.Em ? start : next, j);
            var given = rows.Select((row, i) => (Share: shares[i] / shares.Sum(), Row: Given(start[j], row))).ToArray();
            var mean = given.Select(each => each.Share * each.Row.Mean).Aggregate((sum, term) => sum + term);
            var covariance = given
                .Select(each => each.Share * ((each.Row.Mean - mean).OuterProduct(each.Row.Mean - mean) + each.Row.Covariance))
                .Aggregate((sum, term) => sum + term);
            next[j] = new(
                solver == MixtureSolver.Sage ? start[j].Weight : shares.Average(),
                mean,
                diagonal ? Matrix<double>.Build.DiagonalOfDiagonalVector(covariance.Diagonal()) : covariance
            );
        }

        return solver == MixtureSolver.Sage
            ?
            [
                .. next.Select(
                    (component, j) => new GaussianComponent(Shares(next, j).Average(), component.Mean, component.Covariance)
                ),
            ]
            : next;
    }

    public static GaussianMixtureModel Run(
        MixtureSolver solver,
        GaussianMixtureModel start,
        double[][] rows,
        int cycles,
        bool diagonal = false,
        int[]? labels = null
    )
    {
        GaussianComponent[] components = [.. start.Components];
        for (int cycle = 0; cycle < cycles; cycle++)
            components = Cycle(solver, components, rows, diagonal, labels);
        return new(
            components.Select(component => new GaussianComponent(
                component.Weight / components.Sum(each => each.Weight),
                component.Mean,
                component.Covariance
            ))
        );
    }

    private static int Nearest(double[] point, double[][] centres)
    {
        var (nearest, least) = (0, double.PositiveInfinity);
        for (int j = 0; j < centres.Length; j++)
        {
            if (SquaredDistance(point, centres[j]) is var distance && distance < least)
                (nearest, least) = (j, distance);
        }

        return nearest;
    }

    private static double SquaredDistance(double[] one, double[] other)
    {
        double sum = 0;
        for (int f = 0; f < one.Length; f++)
            sum += (one[f] - other[f]) * (one[f] - other[f]);
        return sum;
    }

    private static int[] Observed(double[] row) => [.. Enumerable.Range(0, row.Length).Where(f => !double.IsNaN(row[f]))];

    private static Vector<double> Centred(GaussianComponent component, double[] row, int[] seen) =>
        Vector<double>.Build.DenseOfEnumerable(seen.Select(f => row[f] - component.Mean[f]));

    private static Matrix<double> Part(Matrix<double> matrix, int[] rows, int[] columns) =>
        Matrix<double>.Build.Dense(rows.Length, columns.Length, (a, b) => matrix[rows[a], columns[b]]);
}

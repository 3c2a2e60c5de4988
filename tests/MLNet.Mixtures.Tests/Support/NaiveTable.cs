using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace MLNet.Mixtures.Tests;

/// <summary>
/// A component of t features, one feature with levels and one sparse normal feature, written straight from the equations.
/// A row is the t features, the level and the sparse value, with NaN for any that is missing.
/// </summary>
internal sealed record NaiveTable(
    double Weight,
    Vector<double> Centre,
    Matrix<double> Scale,
    double Freedom,
    double[] Levels,
    double Mean,
    double Variance
)
{
    /// <summary>One cycle of EM, with no prior and no floor.</summary>
    public static NaiveTable[] Cycle(NaiveTable[] mixture, double[][] rows, double[] weights)
    {
        double[] sums = [.. rows.Select(row => mixture.Sum(component => component.Term(row)))];
        double[][] shares =
        [
            .. mixture.Select(component => rows.Select((row, i) => weights[i] * component.Term(row) / sums[i]).ToArray()),
        ];
        double tail =
            mixture.Select((component, j) => rows.Select((row, i) => shares[j][i] * component.Hidden(row).Tail).Sum()).Sum()
            / weights.Sum();
        double freedom = FindRoots.OfFunction(
            nu => Math.Log(nu / 2) + 1 - SpecialFunctions.DiGamma(nu / 2) + tail,
            1,
            200,
            1e-13
        );
        return
        [
            .. mixture.Select(
                (component, j) =>
                    component.Step(rows, shares[j]) with
                    {
                        Weight = shares[j].Sum() / weights.Sum(),
                        Freedom = freedom,
                    }
            ),
        ];
    }

    /// <summary>Weight × density.</summary>
    public double Term(double[] row)
    {
        int[] seen = Seen(row);
        double joint = seen is []
            ? 1
            : SpecialFunctions.Gamma((Freedom + seen.Length) / 2)
                / SpecialFunctions.Gamma(Freedom / 2)
                / Math.Sqrt(Math.Pow(Freedom * Math.PI, seen.Length) * Block(seen, seen).Determinant())
                * Math.Pow(1 + Hidden(row).Distance / Freedom, -(Freedom + seen.Length) / 2);
        return Weight
            * joint
            * (double.IsNaN(row[^2]) ? 1 : Levels[(int)row[^2]])
            * (double.IsNaN(row[^1]) ? 1 : Normal.PDF(Mean, Math.Sqrt(Variance), row[^1]));
    }

    private NaiveTable Step(double[][] rows, double[] shares)
    {
        var hidden = rows.Select(Hidden).ToArray();
        int[] all = [.. Enumerable.Range(0, rows.Length)],
            present = [.. all.Where(i => !double.IsNaN(rows[i][^1]))];
        Vector<double> centre =
            all.Select(i => shares[i] * hidden[i].U * hidden[i].Filled).Aggregate((a, b) => a + b)
            / all.Sum(i => shares[i] * hidden[i].U);
        Matrix<double> scale = all.Select(i =>
                shares[i] * (hidden[i].U * (hidden[i].Filled - centre).OuterProduct(hidden[i].Filled - centre) + hidden[i].Left)
            )
            .Aggregate((a, b) => a + b);
        double[] counts = [.. Levels.Select((_, level) => all.Where(i => rows[i][^2] == level).Sum(i => shares[i]))];
        double Average(Func<double, double> of) => present.Sum(i => shares[i] * of(rows[i][^1])) / present.Sum(i => shares[i]);
        double mean = Average(value => value);
        return new(
            Weight,
            centre,
            scale / shares.Sum(),
            Freedom,
            [.. counts.Select(count => count / counts.Sum())],
            mean,
            Average(value => Math.Pow(value - mean, 2))
        );
    }

    /// <summary>
    /// The squared distance, E[u], E[log u − u], the row with its missing values filled, and the covariance that is left in
    /// them.
    /// </summary>
    private (double Distance, double U, double Tail, Vector<double> Filled, Matrix<double> Left) Hidden(double[] row)
    {
        int[] seen = Seen(row),
            all = [.. Enumerable.Range(0, Centre.Count)];
        var (distance, filled, left) = (0.0, Centre, Scale);
        if (seen is not [])
        {
            var (offset, inverse) = (
                CreateVector.DenseOfEnumerable(seen.Select(f => row[f] - Centre[f])),
                Block(seen, seen).Inverse()
            );
            (distance, filled) = (offset * inverse * offset, Centre + Block(all, seen) * inverse * offset);
            left = Scale - Block(all, seen) * inverse * Block(seen, all);
        }

        double u = (Freedom + seen.Length) / (Freedom + distance);
        return (
            distance,
            u,
            SpecialFunctions.DiGamma((Freedom + seen.Length) / 2) - Math.Log((Freedom + distance) / 2) - u,
            filled,
            left
        );
    }

    private int[] Seen(double[] row) => [.. Enumerable.Range(0, Centre.Count).Where(f => !double.IsNaN(row[f]))];

    private Matrix<double> Block(int[] rows, int[] columns) =>
        CreateMatrix.Dense(rows.Length, columns.Length, (a, b) => Scale[rows[a], columns[b]]);
}

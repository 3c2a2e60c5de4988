namespace MLNet.Mixtures;

/// <summary>
/// The likelihood of a mixture has no upper bound: a component can buy as much as it likes by shrinking onto a few
/// rows or a repeated value. This measures how much was bought so, for the search to take back before it compares.
/// </summary>
internal static class Degeneracy
{
    /// <summary>The log-likelihood per row that is not to be believed.</summary>
    /// <param name="mixture">The fit.</param>
    /// <param name="structure">Its structure.</param>
    /// <param name="scales">Gives the steps that features were rounded to.</param>
    /// <param name="regularization">The floor that it was fitted with.</param>
    /// <param name="rows">The number of rows that it was fitted to.</param>
    public static double Of(
        Mixture mixture,
        CovarianceStructure structure,
        FeatureScales scales,
        double regularization,
        double rows
    )
    {
        // A direction on the floor gets the credit of a direction with the data's own scale: it is evidence of nothing.
        double perFlooredDirection = 1 + Math.Max(0, -Math.Log(regularization));
        return mixture.Sum(component =>
            component.Weight
            / 2
            * Math.Max(
                component.Covariance.FlooredDirections * perFlooredDirection,
                BelowRounding(component.Covariance, scales.Steps)
                    + FromFewRows(structure, component.Weight * rows, mixture.FeatureCount)
            )
        );
    }

    /// <summary>
    /// Values rounded to a step h cannot show a standard deviation below h / 2: a narrower density gives a value more
    /// probability than there is. Returns the log of the factor by which the determinant falls short.
    /// </summary>
    private static double BelowRounding(CovarianceMatrix covariance, double[] steps)
    {
        double shortfall = 0;
        for (int f = 0; f < steps.Length; f++)
            shortfall += 2 * Math.Log(Math.Max(1, steps[f] / 2 / covariance.Root[f, f]));
        return shortfall;
    }

    /// <summary>
    /// A few rows can always be found that lie near a plane. From m rows, the variance left in the i-th direction
    /// comes out near (m − i) / m of the truth; directions for which that is under a half are given back.
    /// </summary>
    private static double FromFewRows(CovarianceStructure structure, double support, int features)
    {
        if (structure.Shape != Sharing.Variable && structure.Orientation != Sharing.Variable)
            return 0;

        double shortfall = 0;
        for (int i = 1; i <= features; i++)
        {
            int spent = structure.Orientation == Sharing.Variable ? i : 2;
            shortfall += Math.Max(0, -Math.Log(2 * Math.Max(support - spent - 1, 0.1) / Math.Max(support, 1)));
        }

        return shortfall;
    }
}

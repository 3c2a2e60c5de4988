using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Stops when the gain still to come is below the tolerance. If each stretch of cycles gains r times what the last
/// did, then gain / (1 − r) is to come in all (Aitken). On a plateau r is near 1, so small gains alone never stop a run.
/// </summary>
internal static class StoppingRule
{
    /// <summary>Sums over thousands of rows lose some hundreds of the last bit, which is 2.2e-16.</summary>
    private const double ErrorPerTerm = 1e-13;

    /// <param name="levels">The mean log-likelihood after each cycle that moved.</param>
    /// <param name="tolerance">In mean log-likelihood; 0 never stops.</param>
    /// <param name="mixture">The parameters at the last level, which say how far rounding alone may move it.</param>
    public static bool IsMet(List<double> levels, double tolerance, Mixture mixture)
    {
        if (tolerance == 0 || levels.Count < 2)
            return false;

        // A fixed point needs no second look.
        int last = levels.Count - 1;
        if (Math.Abs(levels[last] - levels[last - 1]) < Math.Min(tolerance, ErrorPerTerm))
            return true;

        // Long runs are slow ones, whose gains are uneven, so they are judged over longer stretches as well as single cycles.
        // One estimate can be fooled by the drop from a large gain onto a plateau; two in a row are asked for.
        int stretch = Math.Clamp((last - 1) / 3, 1, 16);
        if (last <= 2 * stretch)
            return false;

        double roundingError = ErrorPerTerm * mixture.Sum(component => component.Weight * component.Density.TermSize);
        return IsSettled(stretch) && IsSettled(1);

        bool IsSettled(int cycles) =>
            ToCome(levels, last, cycles, roundingError) < tolerance
            && ToCome(levels, last - 1, cycles, roundingError) < tolerance;
    }

    /// <summary>
    /// Whether every gain has been under half the one before, and the last is below the tolerance. That is one look, for a
    /// caller who takes the second on other passes.
    /// </summary>
    public static bool HasFaded(List<double> levels, double tolerance)
    {
        double Gain(int cycle) => Math.Abs(levels[cycle] - levels[cycle - 1]);
        return levels.Count > 2
            && Gain(levels.Count - 1) < tolerance
            && Enumerable.Range(2, levels.Count - 2).All(cycle => Gain(cycle) < Gain(cycle - 1) / 2);
    }

    private static double ToCome(List<double> levels, int last, int stretch, double roundingError)
    {
        // A gain that rounding could have made says nothing of the rate, and means that nothing is left.
        double gain = levels[last] - levels[last - stretch],
            before = Math.Abs(levels[last - stretch] - levels[last - 2 * stretch]);
        return gain <= roundingError ? Math.Abs(gain)
            : gain < before ? gain / (1 - gain / before)
            : double.PositiveInfinity;
    }
}

namespace MLNet.Mixtures;

/// <summary>
/// Stops when the gain still to come is below the tolerance. If each stretch of cycles gains r times what the last
/// did, then gain / (1 − r) is to come in all (Aitken). On a plateau r is near 1, so small gains alone never stop a run.
/// </summary>
internal static class StoppingRule
{
    /// <param name="levels">The mean log-likelihood after each cycle that moved.</param>
    /// <param name="tolerance">In mean log-likelihood; 0 never stops.</param>
    public static bool IsMet(List<double> levels, double tolerance)
    {
        if (tolerance == 0 || levels.Count < 2)
            return false;

        // A fixed point, to rounding.
        int last = levels.Count - 1;
        if (Math.Abs(levels[last] - levels[last - 1]) < Math.Min(tolerance, 1e-13))
            return true;

        // Long runs are slow ones, whose gains are uneven, so they are judged over longer stretches as well as single cycles.
        // One estimate can be fooled by the drop from a large gain onto a plateau; two in a row are asked for.
        int stretch = Math.Clamp((last - 1) / 3, 1, 16);
        return last > 2 * stretch && IsSettled(stretch) && IsSettled(1);

        bool IsSettled(int cycles) => ToCome(levels, last, cycles) < tolerance && ToCome(levels, last - 1, cycles) < tolerance;
    }

    private static double ToCome(List<double> levels, int last, int stretch)
    {
        // A whole stretch without a gain means that rounding error is all that is left.
        double gain = levels[last] - levels[last - stretch],
            before = Math.Abs(levels[last - stretch] - levels[last - 2 * stretch]);
        return gain <= 0 ? -gain
            : gain < before ? gain / (1 - gain / before)
            : double.PositiveInfinity;
    }
}

namespace MLNet.Mixtures;
internal static class Trimming
{
    public static (Mixture, ITrainingRows) Apply(ITrainingRows rows, int[]? kept, Mixture start, UpdateRule rule, MixtureOptions options) => (start, rows);
}

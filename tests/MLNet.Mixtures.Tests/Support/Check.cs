using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Tests;

/// <summary>Assertions that the tests share.</summary>
internal static class Check
{
    public static TheoryData<CovarianceType> Structures => [.. Enum.GetValues<CovarianceType>()];

    /// <summary>Those without factors.</summary>
    public static TheoryData<CovarianceType> MatrixStructures => [.. MatrixStructure.All.Select(structure => structure.Type)];

    /// <summary>For tests that need the noise of factor analysers to be the same in two fits.</summary>
    public static CovarianceType? NoiseFor(CovarianceType? structure) =>
        CovarianceStructure.HasFactors(structure) ? CovarianceType.Diagonal : null;

    public static CovarianceStructure FamilyOf(CovarianceType structure, int features) =>
        new StructureRequest(structure).WithoutSearch(features)!;

    /// <summary>
    /// Within the tolerance, relative to the expected value where that is above 1.
    /// NaN is near nothing, not even NaN, and an infinity is near only itself.
    /// </summary>
    public static void Near(double expected, double actual, double tolerance)
    {
        bool isNear = double.IsFinite(expected)
            ? Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected))
            : expected == actual;
        if (!isNear)
            Assert.Fail(FormattableString.Invariant($"Expected {expected:R} within {tolerance}, but got {actual:R}."));
    }

    public static void Near(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        var (wanted, got) = (expected.ToArray(), actual.ToArray());
        Assert.Equal(wanted.Length, got.Length);
        for (int i = 0; i < wanted.Length; i++)
            Near(wanted[i], got[i], tolerance);
    }

    public static void Near(GaussianMixtureModel expected, GaussianMixtureModel actual, double tolerance) =>
        Near(Numbers(expected), Numbers(actual), tolerance);

    public static double[] Numbers(GaussianMixtureModel model) =>
        [
            .. model.Components.SelectMany(component =>
                component.Mean.Concat(component.Covariance.ToRowMajorArray()).Prepend(component.Weight)
            ),
        ];

    /// <summary>The action throws, and the message has each of the phrases.</summary>
    public static TException Fails<TException>(Func<object?> action, params string[] phrases)
        where TException : Exception
    {
        var exception = Assert.ThrowsAny<TException>(action);
        Assert.All(phrases, phrase => Assert.Contains(phrase, exception.Message, StringComparison.Ordinal));
        return exception;
    }

    public static void Warns(MixtureReport report, params string[] phrases) => Warns(report.Warnings, phrases);

    public static void Warns(MixtureReport report, WarningKind kind, params string[] phrases) =>
        Warns(report.WarningDetails.Where(warning => warning.Kind == kind).Select(warning => warning.Text), phrases);

    public static void Warns(IEnumerable<string> warnings, params string[] phrases) =>
        Assert.Contains(warnings, warning => phrases.All(phrase => warning.Contains(phrase, StringComparison.Ordinal)));

    public static void NeverFalls(IReadOnlyList<double> trace, double slack = 1e-10)
    {
        for (int i = 1; i < trace.Count; i++)
        {
            Assert.True(
                trace[i] >= trace[i - 1] - slack * Math.Abs(trace[i]),
                $"Step {i} fell from {trace[i - 1]:R} to {trace[i]:R}."
            );
        }
    }

    /// <summary>The two labellings are the same partition, apart from at most so many rows.</summary>
    public static void SameClusters(IReadOnlyList<int> expected, IReadOnlyList<int> actual, int allowed = 0) =>
        Assert.InRange(Misplaced(expected, actual), 0, allowed);

    /// <summary>How many rows keep two labellings from being the same partition.</summary>
    public static int Misplaced(IReadOnlyList<int> expected, IReadOnlyList<int> actual)
    {
        int Strays(IReadOnlyList<int> by, IReadOnlyList<int> other) =>
            by.Zip(other)
                .GroupBy(pair => pair.First)
                .Sum(group => group.Count() - group.CountBy(pair => pair.Second).Max(count => count.Value));
        return Math.Max(Strays(expected, actual), Strays(actual, expected));
    }

    public static int[] Labels(GaussianMixtureModel model, double[][] rows) => [.. rows.Select(row => model.Predict(row))];

    /// <summary>Every solver with every structure.</summary>
    public static IEnumerable<(MixtureSolver Solver, CovarianceType Structure)> Methods() =>
        from solver in Enum.GetValues<MixtureSolver>()
        from structure in Enum.GetValues<CovarianceType>()
        select (solver, structure);
}

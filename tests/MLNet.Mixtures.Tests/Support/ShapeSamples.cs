namespace MLNet.Mixtures.Tests;

/// <summary>Seeded tables of two numbers whose clusters are not ellipses. Each has a row for each of the groups in turn.</summary>
internal static class ShapeSamples
{
    /// <summary>Rings about one centre, with radii of 1, 2 and so on.</summary>
    public static object?[][] Rings(int[] groups, int seed = 1) =>
        Rows(seed, groups, (ring, random) => random.NextAround(ring + 1, 2 * Math.PI * random.NextDouble(), 0.08));

    public static object?[][] Moons(int[] groups, int seed = 1) =>
        Rows(
            seed,
            groups,
            (moon, random) => random.NextAround(1, Math.PI * (moon + random.NextDouble()), 0.07, moon, moon / 2.0)
        );

    /// <summary>Three thin arms that wind one and a half times.</summary>
    public static object?[][] Spirals(int[] groups, int seed = 1) =>
        Rows(seed, groups, (arm, random) =>
        {
            double along = Math.Sqrt(0.05 + random.NextDouble());
            return random.NextAround(along, 3 * Math.PI * along + 2 * Math.PI * arm / 3, 0.004);
        });

    /// <summary>Round Gaussians of unit variance.</summary>
    public static object?[][] Around(int[] groups, (double X, double Y)[] centres, int seed = 1) =>
        Rows(seed, groups, (blob, random) => random.NextAround(0, 0, 1, centres[blob].X, centres[blob].Y));

    /// <summary>Even over a square about the origin.</summary>
    public static object?[][] Square(int count, double side, int seed = 1) =>
        Rows(seed, new int[count], (_, random) => [side * (random.NextDouble() - 0.5), side * (random.NextDouble() - 0.5)]);

    private static object?[] NextAround(
        this Random random,
        double radius,
        double angle,
        double noise,
        double x = 0,
        double y = 0
    ) => [random.NextNormal(x + radius * Math.Cos(angle), noise), random.NextNormal(y + radius * Math.Sin(angle), noise)];
}

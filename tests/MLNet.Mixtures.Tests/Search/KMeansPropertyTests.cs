namespace MLNet.Mixtures.Tests;

/// <summary>Never worse than k-means on standardised features without saying so.</summary>
public sealed class KMeansPropertyTests
{
    [Fact]
    public void WhereKMeansRecoversTheGroupsOfAMixedTableSoDoesTheDefaultFit()
    {
        int recovered = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            var (rows, groups, count) = MixedTable(new Random(seed * 7919 + 13));
            if (Misplaced(groups, Naive.KMeans(rows, count)) > rows.Length / 100)
                continue;

            recovered++;
            int missed = Misplaced(
                groups,
                Labels(GaussianMixture.Fit(rows, new() { NumberOfClusters = count, Seed = seed }).Model, rows)
            );
            Assert.True(missed <= 0.03 * rows.Length, $"Table {seed}: {missed} of {rows.Length} rows are misplaced.");
        }

        Assert.InRange(recovered, 60, 200);
    }

    [Fact]
    public void GroupsThatDifferInOneFlagAloneBeatWhatChanceOffers()
    {
        int[] groups = Runs(100, 100);
        for (int seed = 0; seed < 10; seed++)
        {
            double[][] rows = Make(seed, groups, (j, random) => [random.NextNormal(), j, random.NextNormal()]);

            SameClusters(groups, Labels(GaussianMixture.Fit(rows, new() { NumberOfClusters = 2, Seed = seed }).Model, rows));
        }
    }

    [Fact]
    public void ClearGroupsThatLoseToABetterFitAreNamed()
    {
        double[][] rows = Make(1, Runs(300, 300), (j, random) => [Math.Exp(random.NextNormal()), j]);

        Warns(GaussianMixture.Fit(rows, new() { NumberOfClusters = 2 }).Report, "k-means", "by feature 1.");
        Assert.Empty(GaussianMixture.Fit(Iris, new() { NumberOfClusters = 3 }).Report.Warnings);
    }

    /// <summary>
    /// The first column tells the groups apart. Each of the others may or may not, and all have their own units.
    /// </summary>
    private static (double[][] Rows, int[] Groups, int Count) MixedTable(Random random)
    {
        int count = random.Next(2, 6);
        int[] groups = Runs([.. Enumerable.Range(0, count).Select(_ => random.Next(50, 200))]);
        Func<int, double>[] columns =
        [
            .. Enumerable
                .Range(0, random.Next(2, 10))
                .Select(f => Column(kind: random.Next(f == 0 ? 2 : 5), related: f == 0 || random.Next(3) > 0, count, random)),
        ];
        return ([.. groups.Select(group => columns.Select(column => column(group)).ToArray())], groups, count);
    }

    private static Func<int, double> Column(int kind, bool related, int count, Random random)
    {
        int[] places = [.. Enumerable.Range(0, count)];
        random.Shuffle(places);
        double unit = Math.Pow(10, random.Next(-2, 4)),
            separation = related ? 6 + 4 * random.NextDouble() : 0,
            share = 0.05 + 0.9 * random.NextDouble();
        double Chance(int group) => related ? 0.03 + 0.94 * (places[group] % 2) : share;
        return group =>
            unit
            * kind switch
            {
                0 => random.NextNormal(separation * places[group]),
                1 => Math.Round(random.NextNormal(separation * places[group])),
                2 => random.NextFlag(Chance(group)),
                3 => random.NextFlag(Chance(group)) * Math.Round(random.NextNormal(5 + separation * places[group]), 2),
                _ => 3,
            };
    }
}

using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Tests;

/// <summary>What is inferred of a table's columns, what is said of it, and what is refused.</summary>
public sealed class InferenceTests
{
    private static readonly int[] Groups = Runs(300, 200);

    [Fact]
    public void IdentifiersAndEmptyColumnsAreSetAsideAndNoneOfThemIsSaved()
    {
        int next = 1000;
        var (model, report) = FitBeside(_ => [$"customer {next}", next++, null]);

        Assert.Equal([FeatureKind.SetAside, FeatureKind.SetAside, FeatureKind.SetAside], Kinds(report)[1..]);
        Warns(report, "'B', 'C'", "identifier", "FeatureKinds");
        Warns(report, "'D'", "observed");
        Assert.DoesNotContain("customer", model.ToJson(), StringComparison.Ordinal);
        Assert.Equal(model.LogDensity([0.5, null, null, null]), model.LogDensity([0.5, "anyone", 7, "anything"]));
    }

    [Fact]
    public void DistinctWholeMeasurementsAreNoIdentifier() =>
        Assert.Equal(FeatureKind.Continuous, Kinds(FitBeside(random => [(long)random.NextNormal(1e9, 1e8)]).Report)[1]);

    [Fact]
    public void RareLevelsArePooledAndAnUnseenOneJoinsThem()
    {
        var (model, report) = FitBeside(random => [random.Next(2) == 0 ? "common" : $"town {random.Next(100)}"]);

        Assert.Equal(LevelInference.MostLevels, report.Features[1].Levels.Count);
        Assert.Contains("common", report.Features[1].Levels);
        Warns(report, "'B' has over 64 levels");
        double Share(object level) => Math.Exp(model.LogDensity([null, level]));
        Near(1, report.Features[1].Levels.Sum(Share) + Share("elsewhere"), 1e-12);
    }

    [Fact]
    public void AnUnseenLevelIsUnlikelyAndSaysNothingOfTheCluster()
    {
        MixtureModel model = Fit(Customers()).Model;
        object?[] unseen = [40.0, null, null, null, 9, "Atlantis", null],
            missing = [40.0, null, null, null, null, "", DBNull.Value];

        Near(model.Posteriors(missing), model.Posteriors(unseen), 1e-12);
        Near(2 * Math.Log(0.5 / 601), model.LogDensity(unseen) - model.LogDensity(missing), 1e-12);
    }

    [Fact]
    public void LevelsThatDifferInCaseOrSpacesAreKeptApartWithAWarning()
    {
        string[] levels = ["Yes", "yes ", "No"];
        MixtureReport report = FitBeside(random => [levels[random.Next(3)]]).Report;

        Assert.Equal(3, report.Features[1].Levels.Count);
        Warns(report, WarningKind.SimilarLevels, "'B'", "'Yes'", "'yes '", "case, surrounding spaces");
    }

    [Theory]
    [InlineData(8, "n/a")]
    [InlineData(40, "17")]
    [InlineData(100_000, "?")]
    public void TextThatIsMostlyNumbersGetsAWarning(int values, string other) =>
        Warns(
            FitBeside(random => [random.Next(20) == 0 ? other : $"{random.Next(values)}"]).Report,
            "'B' is text",
            "load it as numbers"
        );

    [Fact]
    public void AFewCodesInTextGetNoWarning() => Assert.Empty(FitBeside(random => [$"{random.Next(3)}"]).Report.Warnings);

    [Fact]
    public void EveryKindCanBeOverridden()
    {
        var kinds = new Dictionary<string, FeatureKind>
        {
            ["Age"] = FeatureKind.Skewed,
            ["Income"] = FeatureKind.Continuous,
            ["Spend"] = FeatureKind.Continuous,
            ["Bonus"] = FeatureKind.Discrete,
            ["Rating"] = FeatureKind.Piled,
            ["Region"] = FeatureKind.SetAside,
            ["Member"] = FeatureKind.Categorical,
        };

        MixtureReport report = TableMixture
            .Fit(
                TableOf(Customers()),
                new()
                {
                    NumberOfClusters = 3,
                    FeatureKinds = kinds,
                    HeavyTails = true,
                }
            )
            .Report;

        Assert.Equal(kinds.Values, Kinds(report));
        Assert.NotNull(report.DegreesOfFreedom);
        Assert.DoesNotContain(report.Warnings, warning => warning.Contains("Set aside", StringComparison.Ordinal));
    }

    [Fact]
    public void TheReportShowsEachKind()
    {
        string text = Fit(Customers()).ToString();

        Assert.All(
            [
                "Continuous: Age",
                "Skewed: Income",
                "Piled: Spend (on 0), Bonus (on 0)",
                "Discrete: Rating",
                "Categorical: Region, Member",
                "Cluster 1: 43%",
            ],
            phrase => Assert.Contains(phrase, text, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(2, "too few combinations")]
    [InlineData(6, "may be chance")]
    public void ClustersThatLevelsCannotSupportGetAWarning(int flags, string phrase) =>
        Warns(
            Fit(
                Rows(1, Groups, (_, random) => [.. Enumerable.Range(0, flags).Select(_ => (object?)(random.Next(2) == 0))]),
                2
            ).Report,
            phrase
        );

    [Fact]
    public void AClusterWithinAnotherGetsAWarning() =>
        Warns(
            Fit(
                Rows(1, Groups, (group, random) => [random.NextNormal(0, 1 + 9 * group), random.NextNormal(0, 1 + 9 * group)]),
                2
            ).Report,
            "within a wider one (Cluster 1 in Cluster 2)"
        );

    [Fact]
    public void ALevelMatchesAfterSinglePrecision()
    {
        MixtureModel model = FitBeside(random => [0.1f * (1 + random.Next(2)), DayOfWeek.Monday]).Model;

        Assert.Equal(model.LogDensity([0, 0.1f, DayOfWeek.Monday]), model.LogDensity([0, 0.1, "Monday"]));
    }

    [Fact]
    public void BadTablesAreRefusedWithTheRemedy()
    {
        static TableFit FitOf(TableOptions? options, params object?[][] rows) =>
            TableMixture.Fit(new(["When", "What"], rows), options);

        Fails<ArgumentException>(() => FitOf(null, [DateTime.UnixEpoch, 1]), "'When'", "DateTime", "days since");
        Fails<ArgumentException>(() => FitOf(null, [1, 1], [2, "n/a"]), "'What' holds numbers", "'n/a'");
        Fails<ArgumentException>(() => FitOf(null, [1, 1], [2]), "Row 1 has 1 cell");
        Fails<ArgumentException>(() => FitOf(null, [1, new double[2]], [2, new double[3]]), "row 1 has 4 values");
        Fails<ArgumentException>(() => new TableData(["A", "A"], []), "more than one 'A'");
        Fails<InvalidOperationException>(() => FitOf(null), "no rows");
        Fails<InvalidOperationException>(() => FitOf(null, [null, ""]), "No feature is left", "'When', 'What'");
        Fails<ArgumentException>(() => FitOf(Given("Who", FeatureKind.Skewed), [1, 1]), "'Who'", "When, What");
        Fails<ArgumentException>(() => FitOf(Given("What", FeatureKind.Skewed), [1, "a"]), "'What'", "Convert it");
        Fails<ArgumentException>(() => FitOf(Given("What", (FeatureKind)9), [1, 1]), "FeatureKinds");
        Fails<ArgumentException>(() => FitOf(new() { TrimmedFraction = 0.1 }), "TrimmedFraction", "HeavyTails");
        Fails<ArgumentException>(() => FitOf(new() { Prior = new() }), "Prior", "GaussianMixture");
        Fails<ArgumentException>(() => FitOf(new() { InitialModel = StartAt([0, 0]) }), "InitialModel", "Update");
        Fails<ArgumentException>(() => FitOf(new() { HeavyTails = true, NumberOfFactors = 1 }), "HeavyTails", "factor");
    }

    /// <summary>Tables of few rows and awkward columns. Each must give a model that bears out its report, and a detector.</summary>
    [Fact]
    public void NoAwkwardTableFails()
    {
        Func<Random, object?>[] columns =
        [
            random => random.NextNormal(),
            random => random.NextNormal(1e9, 1e-3),
            random => Math.Exp(random.NextNormal(0, 8)),
            random => random.Next(10) == 0 ? random.NextDouble() : 0.0,
            random => random.Next(3) == 0 ? 100 : Math.Min(100, random.Next(150)),
            random => random.Next(50) == 0 ? -9999 : random.Next(40),
            random => random.Next(4),
            random => random.Next(30) == 0,
            random => $"level {(int)(1 / (0.01 + random.NextDouble()))}",
            random => random.Next(8) == 0 ? random.NextNormal() : null,
            _ => 7,
        ];
        int rounds = int.Parse(Environment.GetEnvironmentVariable("MIXTURES_FUZZ_ROUNDS") ?? "60", provider: null);
        Assert.All(Enumerable.Range(0, rounds), seed =>
        {
            var choice = new Random(seed);
            Func<Random, object?>[] chosen = [columns[choice.Next(9)], .. choice.GetItems(columns, choice.Next(5))];
            double missing = choice.Next(3) * 0.15;
            object?[][] rows = Rows(seed, Runs(choice.GetItems([1, 2, 5, 19, 60, 250], 1)), (_, random) =>
                [.. chosen.Select((cell, f) => f > 0 && random.NextDouble() < missing ? null : cell(random))]
            );
            var options = new TableOptions
            {
                NumberOfClusters = choice.GetItems<int?>([null, 1, 2, 6], 1)[0],
                HeavyTails = choice.GetItems<bool?>([null, null, true], 1)[0],
                Solver = (MixtureSolver)choice.Next(3),
                Criterion = choice.GetItems(Enum.GetValues<SelectionCriterion>(), 1)[0],
            };

            var (model, report) = TableMixture.Fit(TableOf(rows), options);

            Near(rows.Sum(MixtureModel.FromJson(model.ToJson()).LogDensity), report.LogLikelihood, 1e-5);
            Assert.True(double.IsFinite(report.Bic));
            Assert.All(model.Sample(5, seed).Concat(rows.Select(model.Impute)), row =>
                Near(1, model.Posteriors(row).Sum(), 1e-9)
            );

            var detector = TableMixture.FitDetector(TableOf(rows));
            var loaded = MixtureDetector.FromJson(detector.ToJson());
            Assert.All(rows.Take(5).Concat(model.Sample(5, seed)), row =>
            {
                Assert.Equal(detector.Score(row), loaded.Score(row));
                Assert.All(detector.Reasons(row).Select(reason => reason.Contribution).Append(detector.Score(row)), value =>
                    Assert.True(double.IsFinite(value))
                );
            });
        });
    }

    private static TableOptions Given(string name, FeatureKind kind) =>
        new() { FeatureKinds = new Dictionary<string, FeatureKind> { [name] = kind } };

    /// <summary>Two clear clusters in column A, beside other cells.</summary>
    private static TableFit FitBeside(Func<Random, object?[]> cells) =>
        Fit(Rows(1, Groups, (group, random) => [random.NextNormal(10 * group), .. cells(random)]), 2);
}

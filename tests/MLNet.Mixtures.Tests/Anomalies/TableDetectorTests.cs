using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed class TableDetectorTests
{
    internal static readonly object?[][] Fresh = Orders.Rows(2, 10_000);
    internal static readonly MixtureDetector Detector = TableMixture.FitDetector(new(Orders.Columns, Orders.Rows(1, 5000)));

    [Fact]
    public void ContaminationIsTheShareOfFreshRowsFlagged()
    {
        double[] tails = [.. Fresh.Select(row => Detector.TailProbability(row)).Order()];

        Assert.InRange(Flagged(Detector, Fresh), 0.007, 0.014);
        Assert.InRange(Flagged(Detector.WithContamination(0.1), Fresh[..3000]), 0.075, 0.12);
        Near(tails.Select((_, i) => (i + 0.5) / tails.Length), tails, 0.06);
    }

    [Theory]
    [InlineData("levels")]
    [InlineData("counts")]
    [InlineData("log-normal")]
    [InlineData("Cauchy")]
    [InlineData("missing values")]
    public void CleanRowsOfAnyKindKeepTheirFalseAlarmRate(string kind)
    {
        object? Cell(int f, Random random) =>
            kind switch
            {
                "levels" => $"{Binomial.Sample(random, 0.2 + 0.1 * f, 4)}",
                "counts" => Poisson.Sample(random, 0.5 + f),
                "log-normal" => Math.Exp(random.NextNormal(0, 2)),
                "Cauchy" => Cauchy.Sample(random, 0, 1),
                _ => random.NextDouble() < 0.15 ? null
                : f == 0 ? $"{random.Next(5)}"
                : random.NextNormal(),
            };
        object?[][] Table(int seed, int count) =>
            Rows(seed, Runs(count), (_, random) => [.. Enumerable.Range(0, 4).Select(f => Cell(f, random))]);

        var detector = TableMixture.FitDetector(TableOf(Table(1, 12_000)));

        Assert.InRange(Flagged(detector, Table(2, 10_000)), 0.007, 0.014);
        Assert.Empty(detector.Warnings);
    }

    /// <summary>Several ordinary rows in a hundred lie in an empty cell there, and nearly tie.</summary>
    [Theory]
    [InlineData("answers", 500)]
    [InlineData("long tails", 3000)]
    public void RowsInEmptyCellsAreNotFlaggedAllTogether(string kind, int count)
    {
        object?[][] Table(int seed, int rows) =>
            kind == "answers"
                ? Answers(seed, rows)
                : Rows(seed, Runs(rows), (_, random) => [$"{Zipf.Sample(random, 1.3, 300)}", random.NextNormal()]);
        object?[][] fresh = Table(0, 2000);

        double share = Enumerable
            .Range(1, 4)
            .Average(seed => Flagged(TableMixture.FitDetector(TableOf(Table(seed, count))), fresh));

        Assert.InRange(share, 0.005, 0.015);
    }

    /// <summary>The small cluster is trimmed whole, and all its rows score nearly alike in the coarse view.</summary>
    [Fact]
    public void ATightClusterThatIsTrimmedIsNotFlaggedAllTogether()
    {
        object?[][] Table(int seed) =>
            Rows(seed, Runs(820, 550, 350, 280), (group, random) =>
                [.. Enumerable.Range(1, 6).Select(f => (object)random.NextNormal(Math.Sin(1.4 * f * group), 0.02)), $"{group}"]
            );
        object?[][] fresh = Table(0);

        Assert.All(Enumerable.Range(1, 8), seed =>
            Assert.InRange(Flagged(TableMixture.FitDetector(TableOf(Table(seed))), fresh), 0.003, 0.025)
        );
    }

    [Fact]
    public void LevelsThatArePooledAreNoCommonerForThat()
    {
        object?[][] Table(int seed) => Rows(seed, Runs(4000), (_, random) => [$"{random.Next(300)}", random.NextNormal()]);
        var detector = TableMixture.FitDetector(TableOf(Table(1)));

        // All 64 that are kept would otherwise be over 100 times less likely than the pool, which counts as 3 deviations.
        double[] contributions = [.. Enumerable.Range(0, 300).Select(level => detector.FeatureContributions([$"{level}", 0])[0])];
        double[] tails = [.. Enumerable.Range(0, 300).Select(level => detector.TailProbability([$"{level}", 0]))];

        Assert.InRange(contributions.Count(contribution => contribution > 2.5), 0, 32);
        Assert.InRange(tails.Count(tail => tail < 0.3), 0, 32);
    }

    [Theory]
    [InlineData(0.012, 0.012, false)]
    [InlineData(0.05, 0, true)]
    public void TiedRowsFallOnTheNearerSideAndAWarningSaysWhenThatIsFar(double rarest, double flagged, bool warns)
    {
        object?[][] rows = [.. Enumerable.Range(0, 3000).Select(i => new object?[] { i < 3000 * rarest ? "rare" : $"{i % 2}" })];

        var detector = TableMixture.FitDetector(TableOf(rows));

        Near(flagged, Flagged(detector, rows), 1e-9);
        Assert.True(detector.IsAnomaly(["new"]));
        Assert.Equal(warns, detector.Warnings.Any(warning => warning.Contains("rows tie", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(Orders.Weekday, "Someday")]
    [InlineData(Orders.City, "Atlantis")]
    [InlineData(Orders.Quantity, 2.5)]
    public void AnUnseenLevelIsFlaggedAndNamed(int feature, object cell) =>
        Assert.All(Fresh[..100].Select(row => row.With(feature, cell)), row =>
        {
            Assert.True(Detector.IsAnomaly(row));
            Assert.Equal(
                (Orders.Columns[feature], cell),
                Detector.Reasons(row).Select(reason => (reason.Feature, reason.Seen)).First()
            );
        });

    [Fact]
    public void AnUnseenLevelIsFlaggedAmongRelatedCategoriesThoughItsFeatureHasALoneOne()
    {
        object?[][] rows = Answers(1, 800);
        rows[0][0] = "slip";

        var detector = TableMixture.FitDetector(TableOf(rows));

        Assert.Equal(1, Flagged(detector, [.. Answers(2, 100).Select(row => row.With(0, "new"))]));
    }

    [Fact]
    public void AnUnseenLevelLeadsTheOrdinaryExtremesOfManyNumbersButNotAWildOne()
    {
        object?[][] Readings(int seed, int count) =>
            Rows(seed, Runs(count), (_, random) =>
                [$"{random.Next(3)}", .. StudentT.Samples(random, 0, 1, 2).Take(40).Cast<object>()]
            );
        var detector = TableMixture.FitDetector(TableOf(Readings(1, 1500)));
        object?[][] rows = [.. Readings(2, 100).Select(row => row.With(0, "new"))];

        Assert.InRange(rows.Count(row => detector.Reasons(row, 1)[0].Seen is "new"), 95, 100);
        Assert.Equal(1e9, detector.Reasons(rows[0].With(5, 1e9))[0].Seen);
    }

    [Fact]
    public void AnUnseenLevelIsFlaggedAmongFewRowsOrManyFeatures()
    {
        object?[][] wide = Rows(1, Runs(600), (_, random) =>
                [$"{random.Next(3)}", .. Enumerable.Range(0, 100).Select(_ => (object)random.NextNormal())]
            ),
            few = [.. wide[..60].Select(row => row[..4])];

        Assert.All([wide, few], rows =>
            Assert.Equal(1, Flagged(TableMixture.FitDetector(TableOf(rows)), [.. rows[..50].Select(row => row.With(0, "new"))]))
        );
    }

    [Theory]
    [InlineData(Orders.Department)]
    [InlineData(Orders.Product)]
    [InlineData(Orders.City)]
    [InlineData(Orders.Country)]
    [InlineData(Orders.Price)]
    [InlineData(Orders.Mass)]
    public void CommonValuesThatNeverGoTogetherAreFlaggedAndTheOddOneLeads(int feature)
    {
        // Each takes the value of a row that differs well from it.
        bool Differs(object?[] one, object?[] other) =>
            feature switch
            {
                Orders.Price => Math.Abs(Math.Log((double)one[feature]! / (double)other[feature]!)) > 1,
                Orders.Mass => Math.Abs((double)one[feature]! - (double)other[feature]!) > 100,
                Orders.City or Orders.Country => !Equals(one[Orders.Country], other[Orders.Country]),
                _ => !Equals(one[Orders.Department], other[Orders.Department]),
            };
        object?[][] rows =
        [
            .. Fresh[..200]
                .Select((row, i) => row.With(feature, Fresh.Skip(200 + i).First(other => Differs(row, other))[feature])),
        ];

        Assert.InRange(Flagged(Detector, rows), 0.95, 1);
        Assert.InRange(rows.Average(row => Detector.Reasons(row, 1)[0].Feature == Orders.Columns[feature] ? 1.0 : 0), 0.9, 1);
    }

    [Theory]
    [InlineData("three levels", 3)]
    [InlineData("two point masses", 2)]
    public void SoAreThreeThatOccurOnlyInPairsAndAnAmountBesideAZeroThatNeverHasOne(string kind, int involved)
    {
        object?[][] Table(int seed, int count, bool isBroken) => Rows(seed, Runs(count), (_, random) =>
            {
                var (one, other) = (random.Next(3), random.Next(3));
                double Amount(bool isZero) => isZero ? 0 : Math.Exp(random.NextNormal(3, 0.5));
                object?[] own =
                    kind == "two point masses"
                        ? [Amount(one == 0), Amount(one == 0 != isBroken)]
                        : [$"{one}", $"{other}", $"{(one + other + (isBroken ? 1 : 0)) % 3}"];
                return [.. own, $"{random.Next(4)}", .. Enumerable.Range(0, 6).Select(_ => (object)random.NextNormal())];
            });
        var detector = TableMixture.FitDetector(TableOf(Table(1, 2000, isBroken: false)));
        object?[][] broken = Table(2, 100, isBroken: true);

        Assert.Equal(1, Flagged(detector, broken));
        Assert.All(broken, row =>
            Assert.Contains(detector.Reasons(row)[0].Feature, detector.Features.Take(involved).Select(each => each.Name))
        );
        Assert.Equal(broken.Select(detector.Score), broken.Select(MixtureDetector.FromJson(detector.ToJson()).Score));
    }

    /// <summary>In the density of the whole row, one such fault is lost among the other numbers.</summary>
    [Fact]
    public void OneNumberThatBreaksANearlyExactRelationIsFlagged()
    {
        object?[][] Table(int seed, int count, double error) => Rows(seed, Runs(count), (_, random) =>
            {
                double[] parts = [.. Enumerable.Range(0, 12).Select(_ => random.NextNormal())];
                return [parts[0] + parts[1] + random.NextNormal(error, 0.01), .. parts.Cast<object>()];
            });

        var detector = TableMixture.FitDetector(TableOf(Table(1, 2000, error: 0)));

        Assert.InRange(Flagged(detector, Table(2, 200, error: 0.3)), 0.95, 1);
        Assert.InRange(Flagged(detector, Table(3, 2000, error: 0)), 0.004, 0.02);
    }

    [Fact]
    public void OneSuchRowAmongTheTrainingRowsIsFoundThere()
    {
        object?[][] rows = Orders.Rows(3, 2000);
        rows[0] = rows[0]
            .With(Orders.Currency, rows.First(row => !Equals(row[Orders.Currency], rows[0][Orders.Currency]))[Orders.Currency]);
        rows[1] = rows[1].With(Orders.Weekday, "Mnoday");

        var detector = TableMixture.FitDetector(new(Orders.Columns, rows));

        Assert.Equal(1, Flagged(detector, rows[..2]));
        Assert.Equal(["Currency", "Weekday"], rows[..2].Select(row => detector.Reasons(row)[0].Feature));
    }

    [Theory]
    [InlineData("flag", 0.01)]
    [InlineData("flag", 0.03)]
    [InlineData("text", 0.07)]
    [InlineData("code", 0.03)]
    [InlineData("amount", 0.03)]
    public void AnUncommonLevelHidesNothingAndIsNotAllTheAlarms(string kind, double share)
    {
        object Harmless(bool isSet, Random random) =>
            kind switch
            {
                "flag" => isSet,
                "text" => isSet ? "c" : $"{random.Next(2)}",
                "code" => isSet ? 7 : -random.Next(2),
                _ => isSet ? random.NextNormal(50, 10) : 0.0,
            };
        object?[][] Table(int seed, int count, double set) =>
            Rows(seed, Runs(count), (_, random) =>
                [random.NextNormal(), random.NextNormal(), random.NextNormal(), Harmless(random.NextDouble() < set, random)]
            );

        var detector = TableMixture.FitDetector(TableOf(Table(1, 3000, share)));

        var (common, uncommon) = (Flagged(detector, Table(2, 5000, set: 0)), Flagged(detector, Table(3, 1000, set: 1)));
        Assert.Equal(1, Flagged(detector, [.. Table(4, 200, share).Select(row => row.With(0, 5.5))]));
        Assert.InRange(share * uncommon / (share * uncommon + (1 - share) * common), 0, 0.6);
    }

    [Fact]
    public void ReasonsGiveWhatTheOtherFeaturesPredict()
    {
        AnomalyReason Reason(object?[] row, int feature) =>
            Detector.Reasons(row, 12).Single(reason => reason.Feature == Orders.Columns[feature]);
        object?[] first = Fresh[0].With(Orders.Discount, 0.0);

        Assert.All([Orders.Price, Orders.Mass, Orders.Hour], feature =>
        {
            AnomalyReason[] reasons = [.. Fresh[..150].Select(row => Reason(row, feature))];
            Assert.InRange(
                reasons.Average(each =>
                    each.ExpectedLow <= (double)each.Seen && (double)each.Seen <= each.ExpectedHigh ? 1.0 : 0
                ),
                0.88,
                1
            );
            if (feature == Orders.Mass)
            {
                Assert.InRange(
                    reasons.Select(each => each.ExpectedHigh!.Value - each.ExpectedLow!.Value).Order().ElementAt(75),
                    25,
                    150
                );
            }
        });
        Assert.Equal(
            $"Country is 'nowhere', expected '{first[Orders.Country]}'",
            $"{Reason(first.With(Orders.Country, "nowhere"), Orders.Country)}"
        );
        Assert.Equal("Quantity is 40, expected 1 to 5", $"{Detector.Reasons(first.With(Orders.Quantity, 40))[0]}");
        Assert.Equal(
            (true, false, null),
            Reason(first.With(Orders.IsGift, true), Orders.IsGift) is var gift
                ? (gift.Seen, gift.Expected, gift.ExpectedLow)
                : default
        );
        Assert.Equal(0.0, Detector.Reasons(first.With(Orders.Discount, 90.0))[0].Expected);
        Assert.DoesNotContain(Detector.Reasons(first.With(Orders.Mass, null), 12), reason => reason.Feature == "Mass");
    }

    [Fact]
    public void ARowsSummaryNamesAValueWithinItsRangeOnlyForWantOfAnother()
    {
        AnomalyReason within = new("Span", 4, 13.0, 14.0, (13, 15)),
            beyond = new("Height", 3, 181.0, 168.0, (159, 178)),
            slight = new("Pulse", 1.9, 99.0, 70.0, (50, 95));

        Assert.Equal("Height is 181, expected 159 to 178", AnomalyReason.Summary([within, beyond, slight]));
        Assert.Equal("Span is 13, expected 13 to 15", AnomalyReason.Summary([within, slight]));
    }

    [Fact]
    public void TheScoreKeepsRisingWithDistanceAndTheFarFeatureLeads()
    {
        double[] values = [.. Enumerable.Range(1, 20).Select(power => Math.Pow(1e4, power))],
            scores = [.. values.Select(value => Detector.Score(Fresh[0].With(Orders.Mass, value)))];

        Assert.Equal(scores.Distinct().Order(), scores);
        Assert.All([.. values, double.MinValue, double.PositiveInfinity], value =>
        {
            object?[] row = Fresh[0].With(Orders.Mass, value);
            Assert.True(Detector.IsAnomaly(row));
            Assert.DoesNotContain(double.NaN, Detector.FeatureContributions(row));
            Assert.Equal("Mass", Detector.Reasons(row)[0].Feature);
            Near((double)Fresh[0][Orders.Mass]!, (double)Detector.Reasons(row)[0].Expected, 0.25);
        });
        Assert.False(Detector.IsAnomaly(new object?[12]));
    }

    [Fact]
    public void AClumpOfAnomaliesIsNotLearnedAndARealClusterIsNotFlagged()
    {
        MixtureDetector Fit(params (int, double[], double)[] blobs) => TableMixture.FitDetector(Vectors(Blobs(1, blobs)));
        var (clump, real) = (
            Fit((1500, [0, 0], 1), (1400, [8, 0], 1), (90, [4, 9], 0.4)),
            Fit((2700, [0, 0], 1), (300, [30, 0], 1))
        );

        Assert.InRange(clump.TailProbability([4, 9]), 0, 0.08);
        Assert.Equal("X[1]", clump.Reasons([4, 9])[0].Feature);
        Assert.Equal((false, true, true), (real.IsAnomaly([30, 0]), real.IsAnomaly([15, 0]), real.IsAnomaly([0, 6])));
        Assert.Empty(real.Warnings);
    }

    [Theory]
    [InlineData(-9999, 0)]
    [InlineData(30, 1)]
    [InlineData(0, 300)]
    public void MoreGrossOutliersThanTheContaminationHideNothingAndAreWarnedOf(double centre, double deviation)
    {
        double[][] rows = Blobs(1, (2000, [0, 0], 1), (60, [centre, centre], deviation));

        var detector = TableMixture.FitDetector(Vectors(rows));

        Assert.Equal((true, true), (detector.IsAnomaly([1000, 1000]), detector.IsAnomaly([9, 0])));
        Assert.InRange(rows.Count(row => detector.IsAnomaly([row])), 58, 64);
        Warns(detector.Warnings, "More rows look anomalous");
    }

    [Fact]
    public void WeightsCountRowsAndNeitherUnitsNorThreadsMatter()
    {
        object?[][] rows = Customers(),
            scaled = [.. rows.Select(row => row.With(0, (double?)row[0] * 1024))];
        IEnumerable<double> Scores(TableData table, object?[][] queries, int threads) =>
            TableMixture.FitDetector(table, new() { NumberOfThreads = threads }) is var detector
                ? queries[..50].Select(row => detector.Score(row))
                : [];

        Near(
            Scores(TableOf([.. rows.SelectMany(row => new[] { row, row })]), rows, 1),
            Scores(new TableData(CustomerColumns, scaled) { Weights = rows.Select(_ => 2.0) }, scaled, 3),
            1e-9
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(9)]
    public void AHandfulOfRowsGivesADetectorAndAWarning(int count)
    {
        var detector = TableMixture.FitDetector(TableOf(Customers()[..count]));

        Warns(detector.Warnings, "rough");
        Assert.All(Customers(2, missing: 0.2)[..20], row =>
            Assert.All([detector.Score(row), .. detector.Reasons(row).Select(reason => reason.Contribution)], value =>
                Assert.True(double.IsFinite(value))
            )
        );
    }

    [Fact]
    public void OptionsAreHeededOrRefused()
    {
        TableData table = TableOf(Customers());
        var detector = TableMixture.FitDetector(
            table,
            new()
            {
                NumberOfClusters = 3,
                Covariance = CovarianceType.Diagonal,
                FeatureKinds = new Dictionary<string, FeatureKind>
                {
                    ["Age"] = FeatureKind.SetAside,
                    ["Rating"] = FeatureKind.Categorical,
                },
            }
        );

        Assert.All(detector.Inner.Ensemble.Views.Single(view => view.Name == "fine").Members, member =>
            Assert.Equal(3, member.Model.Mixture.Count)
        );
        Assert.Equal(detector.Score(Customers()[0]), detector.Score(Customers()[0].With(0, 1e9)));
        Assert.Null(detector.Reasons(Customers()[0].With(4, 17))[0].ExpectedLow);
        Fails<ArgumentException>(
            () => TableMixture.FitDetector(table, new() { Covariance = CovarianceType.Tied }),
            "Covariance is Tied"
        );
        Fails<ArgumentException>(
            () => TableMixture.FitDetector(new(CustomerColumns, Customers()) { Labels = Segments }),
            "without labels"
        );
        Fails<ArgumentException>(() => detector.Score([1]), "The row has 1 value");
    }

    [Fact]
    public void AFeatureWithABlockOfItsOwnIsScoredExplainedAndSaved()
    {
        object?[][] Table(int seed) => Rows(seed, Runs(3000), (_, random) => [Poisson.Sample(random, 20), random.NextNormal()]);
        MixtureDetector Fit(object?[][] rows) =>
            TableMixture.FitDetector(
                new(["Visits", "Load"], rows),
                new() { FeatureKinds = new Dictionary<string, FeatureKind> { ["Visits"] = FeatureKind.Count } }
            );

        var detector = MixtureDetector.FromJson(Fit(Table(1)).ToJson());

        Assert.Equal(FeatureKind.Count, detector.Features[0].Kind);
        Assert.InRange(Flagged(detector, Table(2)), 0.005, 0.016);
        Assert.All([60, 20.5, -1], value =>
        {
            Assert.True(detector.IsAnomaly([value, 0]));
            Assert.Equal("Visits", detector.Reasons([value, 0])[0].Feature);
            Assert.InRange((double)detector.Reasons([value, 0])[0].Expected, 18, 22);
        });
        Fails<ArgumentException>(() => Fit([.. Table(1), .. Table(2), [2.5, 0]]), "'Visits' is of the kind Count");
    }

    /// <summary>Sixteen categories that all follow one hidden number.</summary>
    private static object?[][] Answers(int seed, int count) => Rows(seed, Runs(count), (_, random) =>
        {
            double mood = random.NextNormal();
            return [.. Enumerable.Range(0, 16).Select(_ => $"{Math.Clamp((int)(4 + 2 * mood + random.NextNormal()), 0, 7)}")];
        });

    private static TableData Vectors(double[][] rows) => new(["X"], rows.Select(row => new object[] { row }));

    private static double Flagged(MixtureDetector detector, object?[][] rows) =>
        rows.Average(row => detector.IsAnomaly(row) ? 1.0 : 0);
}

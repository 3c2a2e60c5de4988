using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed class ProfileTests
{
    private static readonly MixtureModel Segmented = Fit(Customers(), 3).Model;

    [Fact]
    public void TwoNormalsGiveTheTextbookFigures()
    {
        MixtureProfile profile = Model(Gaussian(0.5, [5, 100, 0], 1, 4, 1), Gaussian(0.5, [5, 104, 40], 1, 4, 1)).Profile();

        ClusterTrait shifted = profile.Clusters[1].Traits[1];
        double reach = 2 * Normal.InvCDF(0, 1, 0.9);
        Assert.Equal([2, 1, 0], profile.Features.Select(feature => feature.Position));
        Assert.Equal(
            [TraitKind.High, TraitKind.High, TraitKind.Ordinary],
            profile.Clusters[1].Traits.Select(trait => trait.Kind)
        );
        Near(
            [104, 104 - reach, 104 + reach, 100 - reach, 100 + reach],
            [
                (double)shifted.Typical,
                shifted.Low!.Value,
                shifted.High!.Value,
                shifted.OthersLow!.Value,
                shifted.OthersHigh!.Value,
            ],
            1e-9
        );
        Near([1, 2 * Normal.CDF(0, 1, 1) - 1, 0], profile.Clusters[1].Traits.Select(trait => trait.Strength), 0.003);

        // The capacity of a binary channel with Gaussian noise at 0 dB is 0.486 bits.
        Near([1, 0.486, 0], profile.Features.Select(feature => feature.Separation), 0.01);
    }

    [Fact]
    public void ATablesFiguresAreThoseOfItsOwnSamples()
    {
        var (rows, clusters) = Segmented.SampleWithClusters(60_000, seed: 1);

        foreach (ClusterProfile cluster in Segmented.Profile().Clusters)
        {
            Near(cluster.Weight, clusters.Average(each => each == cluster.Number - 1 ? 1 : 0), 0.01);
            foreach (ClusterTrait trait in cluster.Traits)
            {
                double Share(bool isInside, Func<object, bool> holds) =>
                    rows.Where((_, i) => clusters[i] == cluster.Number - 1 == isInside)
                        .Average(row => holds(row[trait.Position]!) ? 1 : 0);
                void Parts(bool isInside, double? value, double share)
                {
                    Assert.InRange(Share(isInside, cell => (double)cell < value), 0, share + 0.01);
                    Assert.InRange(Share(isInside, cell => (double)cell <= value), share - 0.01, 1);
                }

                if (trait.Levels is [])
                {
                    Parts(true, (double)trait.Typical, 0.5);
                    Parts(true, trait.Low, 0.1);
                    Parts(true, trait.High, 0.9);
                    Parts(false, trait.OthersMedian, 0.5);
                    Parts(false, trait.OthersLow, 0.1);
                    Parts(false, trait.OthersHigh, 0.9);
                }
                else
                {
                    Near(
                        [trait.Share!.Value, trait.OthersShare!.Value],
                        [Share(true, trait.Levels.Contains), Share(false, trait.Levels.Contains)],
                        0.01
                    );
                }
            }
        }
    }

    [Fact]
    public void ItSpeaksInTheUsersOwnWords()
    {
        MixtureProfile profile = Segmented.Profile();
        string Trait(int cluster, string feature) =>
            $"{profile.Clusters[cluster].Traits.Single(trait => trait.Feature == feature)}";

        Assert.Equal("Age", profile.Features[0].Feature);
        Assert.StartsWith("Cluster 1: 43%, about 260 rows", $"{profile}", StringComparison.Ordinal);
        Assert.Matches(@"^Age is middling: (49|50)\.?\d? \(", Trait(1, "Age"));
        Assert.Matches(@"^Income is high: 1\d\d000 \(", Trait(1, "Income"));
        Assert.Matches(@"^Region is 'E' in [78]\d%; others \d%$", Trait(2, "Region"));
        Assert.Matches(@"^Member is true in [89]\d%; others [23]\d%$", Trait(2, "Member"));
        Assert.StartsWith("Bonus is low: 0 (0 to ", Trait(0, "Bonus"), StringComparison.Ordinal);
        Assert.StartsWith("Rating is high: 4 (3 to 5)", Trait(2, "Rating"), StringComparison.Ordinal);
    }

    [Fact]
    public void APointMassIsToldByItsShareAndManyLevelsByTheOneThatIsLacking()
    {
        object?[][] rows = Rows(1, Runs(1200, 800), (group, random) =>
            [
                random.NextNormal(10 * group),
                random.NextFlag(0.2 + 0.7 * group) * random.NextNormal(50, 5),
                group == 0 && random.Next(4) > 0 ? "home" : $"shop {random.Next(12)}",
            ]
        );

        string[] traits =
        [
            .. Fit(rows, 2).Model.Profile().Clusters[1].Traits.OrderBy(trait => trait.Position).Select(trait => $"{trait}"),
        ];

        Assert.Matches(@"^B is 0 in (9|10|11)%; others (7[89]|8[012])%$", traits[1]);
        Assert.Matches(@"^C is 'home' in 0(\.1)?%; others 7\d%$", traits[2]);
    }

    [Fact]
    public void HeavyTailsWidenTheRangeAsStudentsDistributionDoes()
    {
        var model = TableMixture
            .Fit(
                TableOf(Rows(1, Runs(4000), (_, random) => random.NextStudent(2, 50, 0))),
                new() { NumberOfClusters = 1, HeavyTails = true }
            )
            .Model;

        ClusterTrait trait = model.Profile().Clusters[0].Traits[0];

        Near(2 * 1.886, trait.High!.Value - trait.Low!.Value, 0.05);
    }

    [Fact]
    public void UnitsChangeNeitherTheOrderNorTheStrengths()
    {
        static IEnumerable<double> Figures(double unit) =>
            Model(Gaussian(0.7, [0, 0], 1, unit * unit), Gaussian(0.3, [1, 3 * unit], 2, unit * unit))
                .Profile()
                .Clusters.SelectMany(cluster => cluster.Traits)
                .SelectMany(trait => new[] { trait.Position, trait.Strength });

        Near(Figures(1), Figures(1e-9), 1e-9);
    }

    [Fact]
    public void ClustersThatDifferInSpreadOrOnlyInCorrelationAreToldAsSuch()
    {
        MixtureProfile nested = Model(Gaussian(0.5, [0], 1), Gaussian(0.5, [0], 100)).Profile(),
            crossed = Model(Gaussian(0.5, [0, 0], 1, 0.9, 0.9, 1), Gaussian(0.5, [0, 0], 1, -0.9, -0.9, 1)).Profile();

        Assert.Equal([TraitKind.Middling, TraitKind.Spread], nested.Clusters.Select(cluster => cluster.Traits[0].Kind));
        Assert.Contains("No feature by itself sets it apart", $"{crossed.Clusters[0]}", StringComparison.Ordinal);
    }

    [Fact]
    public void AClusterAboveMostOfTheOthersIsHighThoughAFewOfThemAreFarHigher()
    {
        GaussianMixtureModel model = Model(Gaussian(0.25, [5.2], 16), Gaussian(0.6, [0.1], 0.01), Gaussian(0.15, [18], 400));

        Assert.StartsWith(
            "Features[0] is high: 5.2 (0.1 to 10.3); others 0.1 (",
            $"{model.Profile().Clusters[0].Traits[0]}",
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AnyModelPrintsInAScreenWithoutMinuteNumbers()
    {
        GaussianMixtureModel odd = Model(
            Gaussian(0.5, [1.4736e-198, 1e9], 1e-12, 1),
            Gaussian(0.5, [1, 1e9 + 10], 1e-12, 1),
            Gaussian(0, [0, 0], 1)
        );
        string[] lines = $"{RandomModel(100, 200, 30, seed: 1, diagonal: true)}".Split(Environment.NewLine);

        Assert.InRange(lines.Length, 20, 40);
        Assert.All(lines, line => Assert.InRange(line.Length, 1, 120));
        Assert.Contains("Features[0] is low: 0; others 1", $"{odd}", StringComparison.Ordinal);
        Assert.Contains("Features[1] is high: 1000000010 (1000000008.7 to 1000000011.3)", $"{odd}", StringComparison.Ordinal);
        Assert.Contains("mean (0, 1000000000)", $"{odd.Components[0]}", StringComparison.Ordinal);
        Assert.Empty(odd.Profile().Clusters[2].Traits);
    }

    [Fact]
    public void NamesFollowTheirFeatures()
    {
        MixtureFit fit = GaussianMixture.Fit(
            new TrainingData(Iris) { FeatureNames = ["a", "b", "", "d"] },
            new() { NumberOfClusters = 3 }
        );
        string[] names = ["a", "b", "Features[2]", "d"];

        Assert.Equal(names, GaussianMixtureModel.FromJson(fit.Model.ToJson()).FeatureNames);
        Assert.Equal(names, fit.Update(Iris).Model.FeatureNames);
        Assert.Equal(names, GaussianMixture.Fit(Iris, new() { InitialModel = fit.Model }).Model.FeatureNames);
        Assert.Equal(["d", "a"], fit.Model.Marginal(3, 0).FeatureNames);
        Assert.Equal(["b", "d"], fit.Model.Conditional([2, 0], [4, 6]).FeatureNames);
        Assert.Equal(300, fit.Update(Iris).Model.Profile().Clusters.Sum(cluster => cluster.RowCount!.Value), 1e-9);
        Fails<ArgumentException>(() => fit.Model.WithFeatureNames(["one"]), "4 features", "not 1");
    }

    [Theory]
    [InlineData("3")]
    [InlineData("[1, 2]")]
    [InlineData("[\"one\"]")]
    public void JsonThatUsesThePropertyForSomethingElseStillOpens(string value) =>
        Assert.Equal(
            ["Features[0]", "Features[1]"],
            GaussianMixtureModel.FromJson($"{{\"featureNames\": {value}, {StartAt([0, 0]).ToJson()[1..]}").FeatureNames
        );

    [Fact]
    public void ATransformerPrintsItsColumnsAndLabelsAlsoAfterLoading()
    {
        var context = new MLContext(seed: 1);
        IDataView data = context.Data.LoadFromTextFile(
            Path.Combine(Root, "data", "penguins.csv"),
            new TextLoader.Options
            {
                Columns =
                [
                    new("Species", DataKind.String, 0),
                    new("Island", DataKind.String, 1),
                    new("Features", DataKind.Single, 2, 5),
                ],
                Separators = [','],
                HasHeader = true,
                MissingRealsAsNaNs = true,
            }
        );
        data = context.Transforms.Conversion.MapValueToKey("Known", "Species").Fit(data).Transform(data);
        ITransformer[] models =
        [
            context
                .Clustering.Trainers.GaussianMixture(new GaussianMixtureTrainer.Options { LabelColumnName = "Known" })
                .Fit(data),
            context
                .Clustering.Trainers.Mixture(
                    new MixtureTrainer.Options { InputColumnNames = ["Island", "Features"], LabelColumnName = "Known" }
                )
                .Fit(data),
        ];

        Assert.All(models, model =>
        {
            Assert.Contains("Cluster 2 (Gentoo): 36%, about 124 rows", $"{model}", StringComparison.Ordinal);
            Assert.Contains("flipper_length_mm is high: 217", $"{model}", StringComparison.Ordinal);
            Assert.Equal($"{model}", $"{Views.Load(context.Save(model, data.Schema))}");
        });
    }
}

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Tests;

/// <summary>What every registered block must do. <see cref="OnnxTests"/> has its export.</summary>
public sealed class ConformanceTests
{
    public static TheoryData<string> All => BlockExample.Names;

    public static TheoryData<string> Independent => [.. Blocks.Independent.Select(block => block.Name)];

    [Theory]
    [MemberData(nameof(All))]
    public void ItsExampleIsModelledByItAndTheSearchFindsTheGroups(string block)
    {
        var example = BlockExample.Of(block);
        FittedMixture model = example.Fit.Model.Fitted;
        int[] telling =
        [
            .. Enumerable
                .Range(0, example.Rows.Length)
                .Where(i => example.Rows[i].All(value => !double.IsNaN(value) && (value != 0 || !example.IsContinuous))),
        ];

        Assert.Equal(
            block,
            (
                model.Coding.Layout.Features is [.., var last]
                    ? last.Block
                    : (Block)Blocks.Joint(example.Fit.Model.DegreesOfFreedom is not null)
            ).Name
        );
        SameClusters(
            [.. telling.Select(i => BlockExample.Groups[i])],
            [.. telling.Select(i => example.Fit.Model.Predict([example.Rows[i]]))],
            allowed: telling.Length / 100
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheDensitySumsOrIntegratesToOne(string block)
    {
        var example = BlockExample.Of(block);

        Near(1, example.Quadrature.Sum(point => point.Weight * Density(example, point.Value, null)), 1e-5);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void AMissingValueIsMarginalised(string block)
    {
        var example = BlockExample.Of(block);

        Assert.All(example.Rows.Where(row => !double.IsNaN(row[0])).Where((_, i) => i % 100 == 0), row =>
            Near(
                1,
                example.Quadrature.Sum(point => point.Weight * Density(example, row[0], point.Value))
                    / Density(example, row[0], null),
                1e-5
            )
        );
        Near(1, Density(example, null, null), 1e-12);
    }

    /// <summary>Chance puts the Kolmogorov distance of n draws above 2 / √n once in 1,500 times.</summary>
    [Theory]
    [MemberData(nameof(All))]
    public void SamplesAndProfilesFollowTheDensity(string block)
    {
        const int Draws = 20_000;
        var example = BlockExample.Of(block);
        FittedMixture model = example.Fit.Model.Fitted;
        double[] draws = [.. example.Fit.Model.Sample(Draws, seed: 1).Select(row => (double)row[0]!).Order()];
        UnivariateMixture profile = new Marginal(model.Coding, model.Mixture, feature: 0).In(_ => true);

        var (share, drawn) = (0.0, 0);
        foreach (var (value, weight) in example.Quadrature)
        {
            double mass = weight * Density(example, value, null),
                upTo = share + (example.Atoms.Contains(value) ? mass : mass / 2);
            for (share += mass; drawn < Draws && draws[drawn] <= value;)
                drawn++;
            Assert.InRange((double)drawn / Draws - upTo, -2 / Math.Sqrt(Draws), 2 / Math.Sqrt(Draws));
            Assert.InRange(profile.ShareUpTo(value) - upTo, -1e-3, 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TilesAndSingleRowsHaveTheSameDensity(string block)
    {
        var example = BlockExample.Of(block);

        Near(example.Fit.Report.LogLikelihood, example.Rows.Sum(row => example.Fit.Model.LogDensity([row])), 1e-10);
    }

    /// <summary>What never falls is the likelihood with the log prior, less n (Σp − 1) under CEMM.</summary>
    [Theory]
    [MemberData(nameof(All))]
    public void NoUpdateLowersTheObjective(string block) => Assert.All(Enum.GetValues<MixtureSolver>(), kind =>
        {
            var example = BlockExample.Of(block);
            var (rows, rule, labelled) = Start(example);
            var (solver, first) = (Solver.Create(kind, rows, rule), new EmSolver(labelled, rule));
            double Objective(Mixture mixture) =>
                rows.Pass(mixture, new(ScatterKind.None)).LogLikelihood
                + rule.LogPrior(mixture)
                - rows.TotalWeight * (mixture.TotalWeight - 1);

            Mixture mixture = first.Cycle(
                first.Open(new(Enumerable.Repeat(example.Fit.Model.Fitted.Mixture[0] with { Weight = 0.5, Cluster = null }, 2)))
            );
            List<double> levels = [Objective(mixture)];
            while (levels.Count < 20)
                levels.Add(Objective(mixture = solver.Cycle(solver.Open(mixture))));
            levels.Add(Objective(new SolverRun(solver, mixture.Normalized(), accelerate: true).Run(200, 1e-10).Mixture));

            NeverFalls(levels, 1e-10);
            Assert.True(levels[^1] > levels[0] + 10, "The start was already a maximum.");
        });

    [Theory]
    [MemberData(nameof(All))]
    public void JsonAndArraysGiveBackTheSameBits(string block)
    {
        var example = BlockExample.Of(block);
        var (model, loaded) = (example.Fit.Model, MixtureModel.FromJson(example.Fit.Model.ToJson()));

        Assert.Equal(example.Rows.Select(row => model.LogDensity([row])), example.Rows.Select(row => loaded.LogDensity([row])));
        Assert.Equal(model.Features.Select(feature => feature.Kind), loaded.Features.Select(feature => feature.Kind));
        Assert.All(model.Fitted.Densities, density =>
            Assert.True(
                density.IsSameAs(Distributions.Density.FromArrays(density.ToArrays(), model.Fitted.Coding.Layout, known: null))
            )
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void AnUpdateWithTheSameRowsChangesLittle(string block)
    {
        var example = BlockExample.Of(block);

        Near(example.Fit.Report.LogLikelihood, example.Fit.Update(example.Table).Report.LogLikelihood, 2e-3);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void ABootstrapAndAPageShowItsFeatures(string block)
    {
        var example = BlockExample.Of(block);
        MixtureBootstrap bootstrap = example.Fit.Bootstrap(example.Table, new() { NumberOfResamples = 20, NumberOfSearches = 1 });
        double mean = example.Rows.Where((row, i) => BlockExample.Groups[i] == 0 && !double.IsNaN(row[0])).Average(row => row[0]);

        Assert.InRange(mean, bootstrap.Clusters[0].Means[0]!.Low, bootstrap.Clusters[0].Means[0]!.High);
        Assert.Contains(
            $"{example.Fit.Model.Profile().Clusters[0].Traits[0].Feature} is ",
            MixturePage.ToHtml(example.Fit, example.Table),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void ADetectorFlagsAFarValueAndBlamesIt(string block)
    {
        var example = BlockExample.Of(block);
        MixtureDetector detector = MixtureDetector.FromJson(
            TableMixture.FitDetector(example.Table, new() { FeatureKinds = example.Kinds }).ToJson()
        );
        object?[] far = [example.Rows.First(row => row[0] > 0)[0], 5000.0];

        Assert.True(detector.IsAnomaly(far));
        Assert.Equal("B", detector.Reasons(far)[0].Feature);
        Assert.InRange(example.Rows.Count(row => detector.IsAnomaly([row])), 0, example.Rows.Length / 40);
    }

    [Theory]
    [MemberData(nameof(Independent))]
    public void StatisticsAndMovesLeadBackToTheirParameters(string block)
    {
        var (one, other) = BlockExample.Of(block).Fit.Model.Fitted.Densities is var all
            ? (all[0].Independent, all[1].Independent)
            : default;
        var near = IndependentParameters.Estimate(one.Layout, Vectors.Offset(one.Expect(99), 1, other.Expect(1)), 100);
        var move = new double[one.Layout.ParameterLength];
        one.MoveTo(near, 1, move);

        Near(one.Table, IndependentParameters.Estimate(one.Layout, one.Expect(7), 7).Table, 1e-5);
        Near(near.Table, one.Follow(move, 1).Table, 1e-8);
        Assert.True(one.LogLikelihood(one.Expect(1)) > near.LogLikelihood(one.Expect(1)));
        Assert.True(one.DistanceTo(one) == 0 && one.DistanceTo(near) < one.DistanceTo(other));
    }

    [Theory]
    [MemberData(nameof(Independent))]
    public void ThePeakAndEntropyAreThoseOfItsDraws(string block)
    {
        IndependentParameters own = BlockExample.Of(block).Fit.Model.Fitted.Densities[0].Independent;
        var (feature, random) = (own.Layout.Features[^1], new Random(1));
        double[] logs =
        [
            .. Enumerable.Range(0, 10_000).Select(_ => own.LogDensity(feature, own.DistributionAt(feature.Line).Sample(random))),
        ];

        Assert.InRange(own.LogPeak(feature) - logs.Max(), 0, 1e-6);
        Assert.InRange(own.EntropyAt(feature.Line) + logs.Average(), -0.03, 0.03);
    }

    private static double Density(BlockExample example, double? a, double? b) => Math.Exp(example.Fit.Model.LogDensity([a, b]));

    /// <summary>Weighted rows, their M-step, and the same rows with labels that are right only six times in ten.</summary>
    private static (ITrainingRows Rows, UpdateRule Rule, ITrainingRows Labelled) Start(BlockExample example)
    {
        TableCoding coding = example.Fit.Model.Fitted.Coding;
        LocalRows raw = new TrainingData(example.Rows)
        {
            Weights = example.Rows.Select((_, i) => 0.5 + i % 3),
            Labels = BlockExample.Groups.Select((group, i) => i % 5 < 3 ? group : 1 - group),
        }.Collect(new(), SlabStore.InMemory());
        var set = TrainingSet.Of(coding, EncodedRows.Of(raw.Store, coding, SlabStore.InMemory()), WeightKind.Frequency);
        FeatureScales scales = coding.JointCount == 0 ? new([]) : FeatureScales.Measure(set.Rows, coding.JointCount);
        UpdateRule rule = MeasuredRows
            .Of(set, scales)
            .Rules(new(scales.Local, 1e-6), prior: null)
            .For(new(MatrixStructure.Of(CovarianceType.Full), coding.Layout, example.HasTails), StepEffort.Exact);
        return (set.Rows.WithoutLabels(), rule, set.Rows);
    }
}

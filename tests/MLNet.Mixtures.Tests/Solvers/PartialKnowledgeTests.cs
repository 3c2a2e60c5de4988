using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>Known labels and fixed parameters.</summary>
public sealed class PartialKnowledgeTests
{
    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Sage)]
    [InlineData(MixtureSolver.Cemm)]
    public void LabelledRowsArePinnedAsTheFormulasSay(MixtureSolver solver)
    {
        var model = RandomModel(3, 2, 2, seed: 1);
        double[][] rows = model.Sample(150, seed: 1);
        int[] labels = [.. rows.Select((_, i) => i % 7 < 3 ? i % 7 : -1)];

        var fit = GaussianMixture.Fit(new TrainingData(rows) { Labels = labels }, Textbook(model, 3, solver));

        Near(Naive.Run(solver, model, rows, 3, labels: labels), fit.Model, 1e-10);
    }

    [Fact]
    public void AFewLabelsSayWhichComponentIsWhich()
    {
        int[] labels =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(i =>
                    i switch
                    {
                        0 => 2,
                        120 => 0,
                        220 => 1,
                        _ => -1,
                    }
                ),
        ];
        Assert.All(Methods(), method =>
        {
            var model = GaussianMixture
                .Fit(
                    new TrainingData(ThreeBlobs()) { Labels = labels },
                    new() { Solver = method.Solver, Covariance = method.Structure }
                )
                .Model;
            Assert.Equal(
                [2, 0, 1],
                Labels(
                    model,
                    [
                        [0, 0],
                        [10, 1],
                        [4, 10],
                    ]
                )
            );
        });
    }

    [Fact]
    public void LabelsSurviveTheSamplingOfLargeDataAndLeaveRoomForNewClusters()
    {
        double[][] rows = Blobs(1, (40_000, [0, 0], 1), (30_000, [8, 0], 1), (30_000, [0, 8], 1));
        var data = new TrainingData(rows)
        {
            Labels = rows.Select(
                (_, i) =>
                    i switch
                    {
                        5 => 1,
                        99_999 => 0,
                        _ => -1,
                    }
            ),
        };

        Assert.Equal(
            [1, 2, 0],
            Labels(
                GaussianMixture.Fit(data, new() { NumberOfClusters = 3 }).Model,
                [
                    [0, 0],
                    [8, 0],
                    [0, 8],
                ]
            )
        );
    }

    [Fact]
    public void LabelsThatDoNotFitAreRefused()
    {
        Fails<ArgumentException>(
            () =>
                GaussianMixture.Fit(
                    new TrainingData(ThreeBlobs()) { Labels = Runs(120, 100, 80) },
                    new() { NumberOfClusters = 2 }
                ),
            "3 components",
            "NumberOfClusters"
        );
        Fails<ArgumentException>(
            () => GaussianMixture.Fit(new TrainingData(ThreeBlobs()) { Labels = [0, 1] }),
            "Labels",
            "ends after 2"
        );
    }

    [Fact]
    public void FixedParametersComeBackBitForBitAndAreNotCounted()
    {
        var start = Model(
            Gaussian(0.3, [0.1, 0.2], 1.1, 0.2, 0.2, 0.9),
            Gaussian(0.3, [9, 1], 2),
            Gaussian(0.4, [4.3, 9.9], 1.3)
        );
        var held = new Dictionary<int, ComponentParameters>
        {
            [0] = ComponentParameters.Covariance,
            [1] = ComponentParameters.Weight,
            [2] = ComponentParameters.Mean,
        };
        Assert.All(Methods(), method =>
        {
            var (model, report) = GaussianMixture.Fit(
                ThreeBlobs(),
                new()
                {
                    InitialModel = start,
                    FixedParameters = held,
                    Solver = method.Solver,
                    Covariance = method.Structure,
                }
            );

            Assert.Equal(start.Components[0].Covariance, model.Components[0].Covariance);
            Assert.Equal(0.3, model.Components[1].Weight);
            Assert.Equal(start.Components[2].Mean, model.Components[2].Mean);
            Near([0.7 * 120 / 200, 0.3, 0.7 * 80 / 200], model.Components.Select(component => component.Weight), 1e-6);
            Assert.Equal(1 + 4 + FamilyOf(method.Structure, 2).CovarianceParameters(2, 2), report.ParameterCount);
            NeverFalls(report.LogLikelihoodTrace);
        });
    }

    [Fact]
    public void ScatterIsTakenAboutAFixedMean()
    {
        var options = new MixtureOptions
        {
            InitialModel = StartAt([10]),
            FixedParameters = new Dictionary<int, ComponentParameters> { [0] = ComponentParameters.Mean },
        };

        Near(
            (81 + 64 + 16) / 3.0,
            GaussianMixture
                .Fit(
                    [
                        [1.0],
                        [2.0],
                        [6.0],
                    ],
                    options
                )
                .Model.Components[0]
                .Covariance[0, 0],
            1e-14
        );
    }
}

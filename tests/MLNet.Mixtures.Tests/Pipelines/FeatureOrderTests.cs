using Microsoft.ML;
using Microsoft.ML.Runtime;
using static Microsoft.ML.Transforms.ValueToKeyMappingEstimator;

namespace MLNet.Mixtures.Tests;

/// <summary>Rows whose features have the model's names in another order.</summary>
public sealed class FeatureOrderTests
{
    private const string Swapped = "'Spend' before 'Income'";

    private readonly MLContext _context = new(0);
    private readonly List<string> _warnings = [];

    public FeatureOrderTests() =>
        _context.Log += (_, entry) => _warnings.AddRange(entry.Kind == ChannelMessageKind.Warning ? [entry.Message] : []);

    private IDataView Data => Customer.View(_context, missing: 0);

    [Fact]
    public void AGaussianModelScoresThemWithAWarningAndLearnsNothingFromThem()
    {
        IDataView right = Joined(Data, "Income", "Spend"),
            wrong = Joined(Data, "Spend", "Income");
        var model = _context.Clustering.Trainers.GaussianMixture(numberOfClusters: 2).Fit(right);
        var detector = _context.AnomalyDetection.Trainers.GaussianMixture().Fit(right);

        Fails<ArgumentException>(() => model.Update(wrong), "Column 'Features'", Swapped, "same fitted transforms");
        Fails<ArgumentException>(() => model.Bootstrap(wrong), Swapped);
        Fails<ArgumentException>(() => MixturePage.ToHtml(model, wrong), Swapped);
        Fails<ArgumentException>(() => MixturePage.ToHtml(detector, wrong), Swapped);
        Assert.All<ITransformer>([model, detector], transformer =>
        {
            _warnings.Clear();
            transformer.Transform(right);
            Assert.Empty(_warnings);
            Assert.Equal(Customer.All().Length, transformer.Transform(wrong).Preview(10_000).RowView.Length);
            Warns(_warnings, Swapped);
        });
    }

    [Fact]
    public void TheCoreLibraryRefusesThemButTakesNamesThatAreLackingNewOrShifted()
    {
        double[][] rows = RandomModel(2, 3, 8, seed: 1).Sample(200, 1);
        TrainingData Named(params string[]? names) => new(rows) { FeatureNames = names };
        MixtureFit fit = GaussianMixture.Fit(Named("May", "June", "July"), new() { NumberOfClusters = 2 });

        Fails<ArgumentException>(() => fit.Update(Named("June", "May", "April")), "'June' before 'May'");
        Fails<ArgumentException>(() => fit.Bootstrap(Named("May", "July", "June")), "'July' before 'June'");
        Assert.All<string[]?>(
            [null, ["A", "B", "C"], ["June", "July", "August"], ["", "May", ""], ["July", "May", "July"]],
            names => Assert.Equal(Numbers(fit.Update(rows).Model), Numbers(fit.Update(Named(names)).Model))
        );
    }

    [Fact]
    public void ATablesModelsRefuseThemAfterSavingToo()
    {
        IDataView right = Joined(Data, "Income", "Spend"),
            wrong = Joined(Data, "Spend", "Income");
        var model = _context.Clustering.Trainers.Mixture(["Region", "Features"], numberOfClusters: 2).Fit(right);
        var detector = _context.AnomalyDetection.Trainers.Mixture(["Region", "Features"]).Fit(right);

        Fails<ArgumentException>(() => model.Update(wrong), Swapped);
        Assert.All<ITransformer>([model, detector, Views.Load(_context.Save(model, right.Schema))], transformer =>
            Fails<ArgumentException>(() => transformer.Transform(wrong), Swapped)
        );
    }

    [Theory]
    [InlineData("Region")]
    [InlineData("Features")]
    public void SoIsAnEncoderThatWasFittedAgainNoticed(string column)
    {
        IDataView Encoded(IEnumerable<Customer> customers)
        {
            IDataView rows = _context.Data.LoadFromEnumerable(customers);
            var encoder = _context.Transforms.Categorical.OneHotEncoding("Region", keyOrdinality: KeyOrdinality.ByOccurrence);
            return Joined(encoder.Fit(rows).Transform(rows), "Age", "Region");
        }

        var sorted = Customer.All(missing: 0).OrderBy(customer => customer.Region, StringComparer.Ordinal);
        var model = _context.Clustering.Trainers.Mixture([column, "Income"], numberOfClusters: 2).Fit(Encoded(sorted));

        Assert.Equal(2, model.Update(Encoded(sorted.Skip(1))).Model.NumberOfClusters);
        Fails<ArgumentException>(() => model.Update(Encoded(sorted.Reverse())), $"Column '{column}'", "the other way round");
    }

    private IDataView Joined(IDataView rows, params string[] columns) =>
        _context.Transforms.Concatenate("Features", columns).Fit(rows).Transform(rows);
}

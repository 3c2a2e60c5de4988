using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Microsoft.ML;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed partial class PageTests
{
    private static readonly string[] OwnTags =
        "html head meta title style body h1 h2 h3 p ul li section div article figure figcaption img table tr th td span".Split(
            ' '
        );

    private readonly MLContext _context = new(seed: 1);

    [Fact]
    public void AClusteringsPageHasItsProfilesPicturesChoiceAndWarnings()
    {
        double[][] rows = [.. Csv("faithful.csv"), [double.PositiveInfinity, 1]];
        var data = new TrainingData(rows) { FeatureNames = ["Eruption", "Wait"] };
        MixtureFit fit = GaussianMixture.Fit(data);
        MixtureBootstrap bootstrap = fit.Bootstrap(data, new() { NumberOfResamples = 20, NumberOfSearches = 2 });

        string page = MixturePage.ToHtml(fit, rows, bootstrap, "Old Faithful");

        Says(
            page,
            "Old Faithful",
            fit.Report.Warnings[0],
            "Nearly as good",
            "stability",
            "Plain BIC",
            "AIC",
            $"{fit.Model.Profile().Clusters[1].Traits[0]}"
        );
        Assert.Equal(6, Picture().Count(page));

        // A picture that ScottPlot could not lay out is blank, and takes a few kilobytes.
        Assert.All(Picture().Matches(page), picture => Assert.InRange(picture.Length, 15_000, 500_000));
    }

    [Fact]
    public void ADetectorsPageListsTheOddestRowsByPositionWithTheirReasons()
    {
        Customer[] customers = Customer.All(missing: 0);
        var table = _context.AnomalyDetection.Trainers.Mixture(CustomerColumns).Fit(_context.Data.LoadFromEnumerable(customers));
        (customers[41].Region, customers[99].Age, customers[7].Spend) = ("Mars", 500, double.PositiveInfinity);
        double[][] rows = ThreeBlobs();
        var gaussian = _context.AnomalyDetection.Trainers.GaussianMixture().Fit(_context.View(rows));
        rows[4][1] = -40;

        string page = MixturePage.ToHtml(table, _context.Data.LoadFromEnumerable(customers)),
            other = MixturePage.ToHtml(gaussian, _context.View(rows));

        Assert.Equal(["8", "100"], RowHeading().Matches(page).Take(2).Select(match => match.Groups[1].Value));
        Says(
            page,
            "Row 42",
            "Region is 'Mars', expected 'N'",
            "Age is 500, expected",
            $"Flagged: {customers.Count(each => table.Detector.IsAnomaly(each.Cells()))} of 600 rows"
        );
        Assert.Equal(
            page,
            MixturePage.ToHtml(table.Detector, new TableData(CustomerColumns, customers.Select(each => each.Cells())))
        );
        Says(other, "Row 5", "Features[1] is -40, expected");
        Assert.Equal(other, MixturePage.ToHtml(gaussian.Detector, rows.Select(Views.Singles)));
    }

    /// <summary>The pictures are in the page, so their ticks are compared too.</summary>
    [Fact]
    public void APageIsTheSameUnderEveryCulture()
    {
        double[][] rows = [.. Csv("faithful.csv").Select(row => (double[])[row[0] / 7 - 0.5, 100 * row[1]])];
        var (fit, detector) = (GaussianMixture.Fit(rows), GaussianMixture.FitDetector(rows));
        var (own, foreign) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        foreign.NumberFormat = new()
        {
            NumberDecimalSeparator = ",",
            NumberGroupSeparator = ".",
            NegativeSign = "\u2212",
        };
        string PagesUnder(CultureInfo culture)
        {
            CultureInfo.CurrentCulture = culture;
            try
            {
                return MixturePage.ToHtml(fit, rows) + MixturePage.ToHtml(detector, rows);
            }
            finally
            {
                CultureInfo.CurrentCulture = own;
            }
        }

        Assert.Equal(PagesUnder(CultureInfo.InvariantCulture), PagesUnder(foreign));
    }

    [Fact]
    public void NamesAndLevelsStayText()
    {
        string[] names = ["<b>Size</b> & \"more\"", "</title><i>Kind</i>", "two\nlines \uD800 大きさ"],
            levels = ["<u>one</u>", "' class='x", "&lt;"];
        var data = new TableData(
            names,
            Rows(1, Runs(60, 50, 40), (group, random) =>
                [random.NextNormal(9 * group), levels[group], random.NextNormal(5 * group)]
            )
        );

        string[] pages =
        [
            MixturePage.ToHtml(TableMixture.Fit(data), data, title: names[1]),
            MixturePage.ToHtml(TableMixture.FitDetector(data), data, title: names[0]),
        ];

        Assert.All(pages, page => Assert.Empty(Tag().Matches(page).Select(tag => tag.Groups[1].Value).Except(OwnTags)));
        Assert.All(pages, page => Assert.DoesNotMatch("\"more\"|(src|href)=\"(?!data:)", page));
        Says(pages[0], [names[0], names[1], .. levels]);
    }

    [Fact]
    public void EveryKindOfModelHasAPage()
    {
        IDataView customers = Customer.View(_context),
            weighted = _context.View(Iris);
        object?[][] levels = Rows(1, Runs(50, 50), (group, random) => [$"{group}", group == 1, random.Next(3)]),
            constant =

            [
                [1.0],
                [1.0],
            ];
        var fitted = _context.Clustering.Trainers.GaussianMixture(exampleWeightColumnName: "Weight").Fit(weighted);
        var given = _context.Clustering.CreateTransformer(Model(Gaussian(1, [0], 1), Gaussian(0, [5], 1)));

        string[] pages =
        [
            MixturePage.ToHtml(_context.Clustering.Trainers.Mixture(CustomerColumns).Fit(customers), customers),
            MixturePage.ToHtml(fitted, _context.Transforms.DropColumns("Weight").Fit(weighted).Transform(weighted)),
            MixturePage.ToHtml(
                given,
                _context.View([
                    [0.5],
                ])
            ),
            MixturePage.ToHtml(Fit(levels), TableOf(levels)),
            MixturePage.ToHtml(Fit(constant), TableOf(constant)),
            MixturePage.ToHtml(GaussianMixture.Fit(Iris), new[] { new[] { 5, double.NaN, double.NaN, double.NaN } }),
        ];

        Assert.All(pages, page => Says(page, "Cluster 1"));
        Assert.All(pages, page => Assert.DoesNotContain("NaN", Picture().Replace(page, ""), StringComparison.Ordinal));
    }

    [Fact]
    public void APageThatCannotBeMadeLeavesTheFileAsItWas()
    {
        var (fit, path) = (GaussianMixture.Fit(Iris), Path.GetTempFileName());
        MixtureBootstrap other = GaussianMixture.Fit(ThreeBlobs()).Bootstrap(ThreeBlobs(), new() { NumberOfSearches = 0 });
        string Saved(double[][] rows, MixtureBootstrap? bootstrap = null)
        {
            MixturePage.Save(path, fit, rows, bootstrap);
            return File.ReadAllText(path);
        }

        string first = Saved(Iris);

        Fails<ArgumentException>(() => Saved(ThreeBlobs()), "2 values", "4 features");
        Fails<ArgumentException>(() => Saved([]), "No row is usable");
        Fails<ArgumentException>(() => Saved(Iris, other), "of another model");
        Assert.Equal(first, File.ReadAllText(path));
        Assert.StartsWith("<!DOCTYPE html>", first, StringComparison.Ordinal);
        File.Delete(path);
    }

    private static void Says(string page, params string[] phrases) =>
        Assert.All(phrases, phrase =>
            Assert.Contains(phrase, WebUtility.HtmlDecode(Picture().Replace(page, "")), StringComparison.Ordinal)
        );

    [GeneratedRegex("base64,[^\"]*")]
    private static partial Regex Picture();

    [GeneratedRegex(@"</?(\w+)")]
    private static partial Regex Tag();

    [GeneratedRegex(@"<h3>Row (\d+)")]
    private static partial Regex RowHeading();
}

using System.Text;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Tests;

public sealed class JsonTests
{
    /// <summary>Version 1 as it was released. It must stay readable.</summary>
    private const string Version1 = """
        {"format": "MLNet.Mixtures", "version": 1, "components": [
          {"weight": 0.25, "mean": [1, 2], "variances": [400, 1]},
          {"weight": 0.75, "mean": [3, 4], "covariance": [[2, 0.5], [0.5, 1]]}]}
        """;

    /// <summary>Version 2, with the same numbers: the second covariance as one factor and a noise.</summary>
    private const string Version2 = """
        {"format": "MLNet.Mixtures", "version": 2, "components": [
          {"weight": 0.25, "mean": [1, 2], "variances": [400, 1]},
          {"weight": 0.75, "mean": [3, 4], "noise": [1, 0.75], "loadings": [[1, 0.5]]}]}
        """;

    private static readonly double[] Expected = [0.25, 1, 2, 400, 0, 0, 1, 0.75, 3, 4, 2, 0.5, 0.5, 1];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ItRoundTripsExactly(bool diagonal)
    {
        var model = RandomModel(5, 4, 1e7, seed: 1, diagonal);
        var read = GaussianMixtureModel.FromJson(model.ToJson());

        Assert.Equal(Numbers(model), Numbers(read));
        Assert.Equal(model.LogDensities(model.Sample(10, 1)), read.LogDensities(model.Sample(10, 1)));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    public void FilesAsEditorsAndShellsSaveThemReadTheSame(string name)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] text = encoding.GetBytes(Version1.ReplaceLineEndings("\r\n") + "\r\n");

        Assert.Equal(Expected, Numbers(GaussianMixtureModel.FromJson(new MemoryStream(text))));
        Assert.Equal(Expected, Numbers(GaussianMixtureModel.FromJson(new MemoryStream([.. encoding.GetPreamble(), .. text]))));
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 3", "$.version", "upgrade")]
    [InlineData("\"MLNet.Mixtures\"", "7", "$.format", "expected")]
    [InlineData("0.25", "\"0,25\"", "$.components[0].weight", "expected a number")]
    [InlineData("0.25", "-0.25", "$.components[0].weight", "from 0 to 1")]
    [InlineData("0.25", "0.5", "$.components", "sum to 1.25")]
    [InlineData("\"mean\": [1, 2]", "\"means\": [1, 2]", "$.components[0].mean", "missing")]
    [InlineData("[400, 1]", "[400]", "$.components[0].variances", "2 items")]
    [InlineData("[400, 1]", "[400, 0]", "$.components[0].variances", "positive definite")]
    [InlineData("[400, 1]", "[400, 1e999]", "$.components[0].variances[1]", "too large")]
    [InlineData("[0.5, 1]]", "[0.5]]", "$.components[1].covariance[1]", "found 1")]
    [InlineData("[0.5, 1]]", "[0.6, 1]]", "$.components[1].covariance", "not symmetric")]
    [InlineData("\"variances\"", "\"variance\"", "$.components[0]", "either")]
    [InlineData("\"version\": 1", "\"version\": 1, \"version\": 1", "not valid JSON", "version")]
    [InlineData("]}]}", "]}", "not valid JSON", "LineNumber")]
    public void AWrongShapeOrValueIsRefusedByItsPath(string good, string bad, string path, string cause) =>
        Fails<InvalidDataException>(
            () => GaussianMixtureModel.FromJson(Version1.Replace(good, bad, StringComparison.Ordinal)),
            path,
            cause
        );

    [Fact]
    public void Version2HasLoadingsAndVersion1IgnoresThem()
    {
        Assert.Equal(Expected, Numbers(GaussianMixtureModel.FromJson(Version2)));
        Assert.Equal(
            Expected,
            Numbers(
                GaussianMixtureModel.FromJson(Version1.Replace("\"mean\"", "\"loadings\": 7, \"mean\"", StringComparison.Ordinal))
            )
        );
    }

    [Theory]
    [InlineData("[1, 0.75]", "[1, 0]", "$.components[1].noise", "positive")]
    [InlineData("[[1, 0.5]]", "[[1], [0.5]]", "$.components[1].loadings[0]", "2 items")]
    [InlineData("[[1, 0.5]]", "[]", "$.components[1].loadings", "1 to 2 factors")]
    [InlineData("\"noise\"", "\"variances\"", "$.components[1]", "\"noise\" beside")]
    public void WrongFactorsAreRefusedByTheirPath(string good, string bad, string path, string cause) =>
        Fails<InvalidDataException>(
            () => GaussianMixtureModel.FromJson(Version2.Replace(good, bad, StringComparison.Ordinal)),
            path,
            cause
        );

    [Fact]
    public void AFileTooDeepOrTooLongIsRefused()
    {
        using var huge = new MemoryStream(new byte[JsonText.MaximumLength + 1]);

        Fails<InvalidDataException>(() => GaussianMixtureModel.FromJson(new string('[', 100_000)), "depth of 16");
        Fails<InvalidDataException>(() => GaussianMixtureModel.FromJson(huge), "64 MiB");
        Assert.Equal(0, huge.Position);
    }
}

using System.Text.RegularExpressions;

namespace MLNet.Mixtures.Tests;

/// <summary>
/// The manual cannot drift from the code: each example in it must be, line for line, a region of code that is run.
/// </summary>
public sealed partial class DriftTests
{
    public static TheoryData<string> Pages =>
        ["README.md", .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}")];

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryExampleIsCodeThatRuns(string page)
    {
        string[] sources =
        [
            "tests/MLNet.Mixtures.Tests/Docs/ManualTests.cs",
            "tests/reference/scikit_learn.py",
            "examples/Table/Program.cs",
            "examples/Anomalies/Program.cs",
            "examples/Serving/Program.cs",
            "examples/Cluster/Program.cs",
        ];
        string[] regions =
        [
            .. sources.SelectMany(source => Region().Matches(Read(source))).Select(match => Unindented(match.Groups[1].Value)),
        ];

        Assert.All(Example().Matches(Read(page)), example => Assert.Contains(Unindented(example.Groups[1].Value), regions));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkLeadsSomewhere(string page) =>
        Assert.All(Link().Matches(Read(page)), link =>
            Assert.True(
                Path.Exists(Path.Combine(Root, Path.GetDirectoryName(page)!, link.Groups[1].Value)),
                $"{link.Value} is broken."
            )
        );

    [Fact]
    public void EveryOptionIsDocumented() =>
        Assert.All(
            typeof(GaussianMixtureTrainer.Options)
                .GetProperties()
                .Concat(typeof(GaussianMixtureAnomalyTrainer.Options).GetProperties())
                .Concat(typeof(MixtureTrainer.Options).GetProperties())
                .Concat(typeof(MixtureAnomalyTrainer.Options).GetProperties())
                .Concat(typeof(UpdateOptions).GetProperties())
                .Concat(typeof(ConjugatePrior).GetProperties()),
            option => Assert.Contains($"`{option.Name}`", Read("docs/options.md"), StringComparison.Ordinal)
        );

    private static string Read(string path) => File.ReadAllText(Path.Combine(Root, path)).ReplaceLineEndings("\n");

    private static string Unindented(string code) => string.Join('\n', code.Trim().Split('\n').Select(line => line.Trim()));

    [GeneratedRegex(@"# ?region.*?\n(.*?)# ?endregion", RegexOptions.Singleline)]
    private static partial Regex Region();

    [GeneratedRegex(@"```(?:csharp|python)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}

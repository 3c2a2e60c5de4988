using System.Net;
using System.Text.RegularExpressions;

namespace MLNet.Mixtures.Tests;

/// <summary>
/// The manual cannot drift from the code: each example in it or in the XML docs must be, line for line, a region of code that is run.
/// </summary>
public sealed partial class DriftTests
{
    private static readonly string[] Sources =
    [
        "tests/MLNet.Mixtures.Tests/Docs/ManualTests.cs",
        "tests/reference/scikit_learn.py",
        "examples/Table/Program.cs",
        "examples/Anomalies/Program.cs",
        "examples/Serving/Program.cs",
        "examples/Cluster/Program.cs",
    ];

    public static TheoryData<string> Pages =>
        ["README.md", .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}")];

    private static string[] Regions =>
        [.. Sources.SelectMany(source => Region().Matches(Read(source))).Select(match => Unindented(match.Groups[1].Value))];

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryExampleIsCodeThatRuns(string page) =>
        Assert.Empty(Example().Matches(Read(page)).Select(example => Unindented(example.Groups[1].Value)).Except(Regions));

    [Fact]
    public void EveryEntryPointHasAnExampleThatRuns()
    {
        var examples = Directory
            .GetDirectories(Path.Combine(Root, "src"))
            .SelectMany(project => Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories))
            .SelectMany(path =>
                XmlExample()
                    .Matches(Read(path))
                    .Select(match => (Type: Path.GetFileNameWithoutExtension(path), Code: match.Groups[1].Value))
            )
            .ToLookup(
                each => each.Type,
                each => Unindented(WebUtility.HtmlDecode(each.Code.Replace("///", "", StringComparison.Ordinal)))
            );

        Assert.All(
            new[] { typeof(GaussianMixture), typeof(GaussianMixtureTrainer), typeof(MixturePlots) }
                .SelectMany(type => type.Assembly.ExportedTypes)
                .Where(type => type is { IsAbstract: true, IsSealed: true }),
            entry => Assert.NotEmpty(examples[entry.Name])
        );
        Assert.Empty(examples.SelectMany(codes => codes).Except(Regions));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkLeadsSomewhere(string page) =>
        Assert.All(Link().Matches(Read(page)), link =>
        {
            string target = link.Groups[1].Value is [_, ..] file ? Path.Combine(Path.GetDirectoryName(page)!, file) : page;
            Assert.True(Path.Exists(Path.Combine(Root, target)), $"{link.Value} is broken.");
            if (link.Groups[2].Success)
            {
                Assert.Contains(
                    link.Groups[2].Value,
                    Heading().Matches(Read(target)).Select(heading => Anchor(heading.Groups[1].Value))
                );
            }
        });

    [Fact]
    public void EveryOptionIsDocumented() =>
        Assert.All(
            typeof(GaussianMixtureTrainer.Options)
                .GetProperties()
                .Concat(typeof(GaussianMixtureAnomalyTrainer.Options).GetProperties())
                .Concat(typeof(MixtureTrainer.Options).GetProperties())
                .Concat(typeof(MixtureAnomalyTrainer.Options).GetProperties())
                .Concat(typeof(UpdateOptions).GetProperties())
                .Concat(typeof(BootstrapOptions).GetProperties())
                .Concat(typeof(ConjugatePrior).GetProperties()),
            option => Assert.Contains($"`{option.Name}`", Read("docs/options.md"), StringComparison.Ordinal)
        );

    private static string Read(string path) => File.ReadAllText(Path.Combine(Root, path)).ReplaceLineEndings("\n");

    private static string Unindented(string code) => string.Join('\n', code.Trim().Split('\n').Select(line => line.Trim()));

    private static string Anchor(string heading) =>
        string.Concat(heading.ToLowerInvariant().Replace(' ', '-').Where(each => char.IsLetterOrDigit(each) || each == '-'));

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex("<code>(.*?)</code>", RegexOptions.Singleline)]
    private static partial Regex XmlExample();

    [GeneratedRegex(@"# ?region.*?\n(.*?)# ?endregion", RegexOptions.Singleline)]
    private static partial Regex Region();

    [GeneratedRegex(@"```(?:csharp|python)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)")]
    private static partial Regex Link();
}

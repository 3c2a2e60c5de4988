using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using ArchUnitNET.xUnit;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace MLNet.Mixtures.Tests;

/// <summary>Each folder of the core is a layer, and uses only those that docs/architecture.md lists before it.</summary>
public sealed partial class LayerTests
{
    private const string PublicNamespace = "MLNet.Mixtures";

    private static readonly string CoreFolder = Path.Combine(Root, "src", "MLNet.Mixtures.Core");
    private static readonly Architecture Core = new ArchLoader().LoadAssembly(typeof(GaussianMixture).Assembly).Build();

    /// <summary>From the bottom up. The root folder, which has the entry point, is the top.</summary>
    private static readonly string[] Layers =
    [
        .. ListedFolder()
            .Matches(File.ReadAllText(Path.Combine(Root, "docs", "architecture.md")))
            .Select(match => match.Groups[1].Value),
        "",
    ];

    public static TheoryData<string> Folders => [.. Layers[..^1]];

    [Fact]
    public void EveryFolderIsALayer() =>
        Assert.Equal(Layers.Order(), Sources(CoreFolder).Select(source => source.Folder).Distinct().Order());

    [Theory]
    [MemberData(nameof(Folders))]
    public void ALayerUsesNoneAboveIt(string layer)
    {
        IType[] above = [.. Layers.SkipWhile(each => each != layer).Skip(1).SelectMany(TypesIn)];

        Types().That().Are(TypesIn(layer)).Should().NotDependOnAny(above).Check(Core);
    }

    /// <summary>The compiler hides lambdas and iterators in types of their own, but a file must still import what they use.</summary>
    [Theory]
    [MemberData(nameof(Folders))]
    public void ALayerImportsNoneAboveIt(string layer) =>
        Assert.All(Sources(CoreFolder).Where(source => source.Folder == layer), source =>
            Assert.Empty(
                Import()
                    .Matches(source.Text)
                    .Select(match => match.Groups[1].Value)
                    .Except(Layers.TakeWhile(each => each != layer).Append(layer))
            )
        );

    [Theory]
    [InlineData("Solvers")]
    [InlineData("Search")]
    public void ItDoesNotNameAGaussian(string layer)
    {
        Assert.True(Array.IndexOf(Layers, layer) < Array.IndexOf(Layers, "Covariances"));
        Assert.All(Sources(CoreFolder).Where(source => source.Folder == layer), source =>
            Assert.DoesNotContain("Gaussian", source.Text, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("MLNet.Mixtures.Core")]
    [InlineData("MLNet.Mixtures")]
    public void InternalTypesTakeTheirFoldersNamespaceAndPublicOnesShareOne(string project) =>
        Assert.All(
            Sources(Path.Combine(Root, "src", project))
                .Where(source => source.Text.Contains($"namespace {PublicNamespace}", StringComparison.Ordinal)),
            source =>
            {
                bool shared = source.Folder == "" || PublicType().IsMatch(source.Text);
                Assert.Contains(
                    $"namespace {PublicNamespace}{(shared ? "" : $".{source.Folder}")};",
                    source.Text,
                    StringComparison.Ordinal
                );
            }
        );

    /// <summary>A public type's namespace does not show its folder, so its file does.</summary>
    private static IEnumerable<IType> TypesIn(string layer)
    {
        HashSet<string> published =
        [
            .. Sources(CoreFolder)
                .Where(source => source.Folder == layer)
                .SelectMany(source => PublicType().Matches(source.Text))
                .Select(match => $"{PublicNamespace}.{match.Groups[1].Value}"),
        ];
        return Core.Types.Where(type =>
            type.Namespace.FullName == $"{PublicNamespace}.{layer}" || published.Contains(type.FullName)
        );
    }

    private static IEnumerable<(string Folder, string Text)> Sources(string project) =>
        from path in Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
        let folder = Path.GetDirectoryName(Path.GetRelativePath(project, path))!.Split(Path.DirectorySeparatorChar)[0]
        where folder is not ("bin" or "obj") && Path.GetFileName(Path.GetDirectoryName(path)) != "Build"
        select (folder, File.ReadAllText(path));

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex ListedFolder();

    [GeneratedRegex(@"^public [a-z ]+ ([A-Z]\w+)", RegexOptions.Multiline)]
    private static partial Regex PublicType();

    [GeneratedRegex(@"^using (?:static )?MLNet\.Mixtures\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Import();
}

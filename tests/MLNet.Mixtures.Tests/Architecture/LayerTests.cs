using System.Text.RegularExpressions;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Tests;

/// <summary>The compiled core keeps to the graph in docs/architecture.md, and to the seam around its blocks.</summary>
public sealed partial class LayerTests
{
    /// <summary>Each folder, and those that its row of the table says it may use.</summary>
    private static readonly Dictionary<string, string[]> Listed = ListedFolder()
        .Matches(File.ReadAllText(Path.Combine(Root, "docs", "architecture.md")))
        .ToDictionary(
            row => row.Groups[1].Value,
            row => Quoted().Matches(row.Groups[2].Value).Select(name => name.Groups[1].Value).ToArray()
        );

    /// <summary>The types that a block implements.</summary>
    private static readonly string[] Seam =
    [
        nameof(Block),
        nameof(Density),
        nameof(Estimator),
        nameof(Moments),
        nameof(Univariate),
    ];

    public static TheoryData<string> Folders => [.. Listed.Keys];

    [Fact]
    public void TheGraphHasEveryFolderAndNoCycle()
    {
        Assert.Equal(Listed.Keys.Order(), CoreAssembly.Types.Values.Select(type => type.Layer).Distinct().Order());
        Assert.All(Listed.Keys.Index(), folder => Assert.Empty(Listed[folder.Item].Except(Listed.Keys.Take(folder.Index))));
    }

    [Theory]
    [MemberData(nameof(Folders))]
    public void AFolderUsesOnlyWhatTheGraphAllows(string layer) =>
        Assert.Empty(
            from type in CoreAssembly.Types.Values
            where type.Layer == layer
            from used in type.Uses
            where !Reachable(layer).Contains(CoreAssembly.Types[used].Layer)
            select $"{type.Name} uses {used}"
        );

    /// <summary>A constant leaves no trace in compiled code, but its namespace must still be imported.</summary>
    [Theory]
    [MemberData(nameof(Folders))]
    public void AFolderImportsOnlyWhatTheGraphAllows(string layer) =>
        Assert.Empty(
            CoreAssembly
                .Sources("MLNet.Mixtures.Core")
                .Where(source => source.Folder.Split('/')[0] == layer)
                .SelectMany(source => Import().Matches(source.Text))
                .Select(import => import.Groups[1].Value)
                .Except(Reachable(layer))
        );

    [Fact]
    public void NothingAboveTheDistributionsCastsToOneOfThem()
    {
        bool IsInSeam(string name) => CoreAssembly.Types.TryGetValue(name, out CoreType? type) && type.DerivesFrom(Seam);

        Assert.Contains(CoreAssembly.Types["StudentEstimator"].Casts, IsInSeam);
        Assert.Empty(
            from type in CoreAssembly.Types.Values.Concat(CoreAssembly.Clients)
            where type.Layer != "Distributions"
            from cast in type.Casts
            where IsInSeam(cast)
            select $"{type.Name} casts to {cast}"
        );
    }

    /// <summary>Every joint block has a Gaussian for its centre and scale, so that and its moments are shared.</summary>
    [Fact]
    public void OnlyTheRegisterNamesABlocksTypesFromOutsideItsFolder()
    {
        string[] folders = [.. Blocks.All.Select(block => CoreAssembly.Types[block.GetType().Name].Folder)],
            shared = [nameof(Gaussian), nameof(GaussianMoments), nameof(MatrixMoments)];
        bool IsPrivate(CoreType type) =>
            folders.Contains(type.Folder)
            && !shared.Contains(type.Name)
            && (type.DerivesFrom(Seam) || type.Folder != CoreAssembly.Types[nameof(Gaussian)].Folder);

        Assert.Distinct(folders);
        Assert.Equal(
            Blocks.All.Select(block => $"{nameof(Blocks)} uses {block.GetType().Name}").Order(),
            (
                from type in CoreAssembly.Types.Values.Concat(CoreAssembly.Clients)
                from used in type.Uses
                where CoreAssembly.Types.TryGetValue(used, out CoreType? other) && IsPrivate(other) && other.Folder != type.Folder
                select $"{type.Name} uses {used}"
            ).Order()
        );
    }

    [Theory]
    [InlineData("MLNet.Mixtures.Core")]
    [InlineData("MLNet.Mixtures")]
    public void InternalTypesTakeTheirTopFoldersNamespaceAndPublicOnesShareOne(string project) =>
        Assert.All(
            CoreAssembly
                .Sources(project)
                .Where(source => source.Text.Contains("namespace MLNet.Mixtures", StringComparison.Ordinal)),
            source =>
                Assert.Contains(
                    source.Folder == "" || PublicType().IsMatch(source.Text)
                        ? "namespace MLNet.Mixtures;"
                        : $"namespace MLNet.Mixtures.{source.Folder.Split('/')[0]};",
                    source.Text,
                    StringComparison.Ordinal
                )
        );

    private static HashSet<string> Reachable(string layer) => [layer, .. Listed[layer].SelectMany(Reachable)];

    [GeneratedRegex(@"^\| `(\w+)` \|[^|]*\|([^|]*)\|$", RegexOptions.Multiline)]
    private static partial Regex ListedFolder();

    [GeneratedRegex(@"`(\w+)`")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^public [a-z ]+ ([A-Z]\w+)", RegexOptions.Multiline)]
    private static partial Regex PublicType();

    [GeneratedRegex(@"^using (?:static )?MLNet\.Mixtures\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Import();
}

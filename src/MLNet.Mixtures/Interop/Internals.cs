using System.Reflection;
using Microsoft.ML;

namespace MLNet.Mixtures.Interop;

/// <summary>Checks that the ML.NET in use has the internals that this package was compiled against.</summary>
internal static class Internals
{
    private const string SupportedVersions = "5.0.1 to 6.0.0";

    private static readonly Lazy<bool> Checked = new(() =>
    {
        using var list = new StreamReader(typeof(Internals).Assembly.GetManifestResourceStream("internals.txt")!);
        Require(list.ReadToEnd());
        return true;
    });

    /// <summary>Every way into the package calls this before any method that mentions an internal is compiled.</summary>
    public static void Require() => _ = Checked.Value;

    /// <param name="list">In the form of internals.txt.</param>
    public static void Require(string list)
    {
        const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
        foreach (
            string line in list.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Where(line => line[0] != '#')
        )
        {
            string[] words = line.Split(' ');
            Type? type = Type.GetType($"{words[1]}, {words[0]}");
            if (
                (
                    type is null
                        ? words[1]
                        : words
                            .Skip(2)
                            .Where(name => type.GetMember(name, Any).Length == 0)
                            .Select(name => $"{type}.{name}")
                            .FirstOrDefault()
                ) is
                { } missing
            )
            {
                string? version = typeof(MLContext)
                    .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()
                    ?.InformationalVersion.Split('+')[0];
                throw new NotSupportedException(
                    $"MLNet.Mixtures relies on internals of ML.NET, and {missing} is missing from Microsoft.ML {version}. "
                        + $"Use Microsoft.ML {SupportedVersions}, or a newer MLNet.Mixtures, and publish without trimming."
                );
            }
        }
    }
}

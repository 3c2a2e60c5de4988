namespace MLNet.Mixtures;

/// <summary>Something that a fit skipped, repaired or left in doubt. It is immutable.</summary>
/// <example>
/// <code>
/// bool isAtLimit = model.Report.WarningDetails.Any(warning => warning.Kind == WarningKind.ClusterLimit);
/// </code>
/// </example>
public sealed class MixtureWarning
{
    internal MixtureWarning(WarningKind kind, string text) => (Kind, Text) = (kind, Common.Text.Escaped(text));

    /// <summary>What a program can test. The text may change from release to release.</summary>
    public WarningKind Kind { get; }

    /// <summary>The cause and the remedy, for a person.</summary>
    public string Text { get; }

    /// <summary>The text.</summary>
    public override string ToString() => Text;

    internal static IReadOnlyList<string> TextsOf(IEnumerable<MixtureWarning> warnings) =>
        Array.AsReadOnly([.. warnings.Select(warning => warning.Text)]);

    /// <summary>A line for each.</summary>
    internal static IEnumerable<string> LinesOf(IEnumerable<MixtureWarning> warnings) =>
        warnings.Select(warning => $"Warning: {warning}");
}

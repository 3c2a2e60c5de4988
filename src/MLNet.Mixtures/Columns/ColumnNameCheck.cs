using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Columns;

/// <summary>
/// Checks that column names in options are not blank, and that no two outputs share one. An error names the option.
/// </summary>
internal sealed class ColumnNameCheck
{
    private readonly HashSet<string> _outputs = [];

    public ColumnNameCheck Input(string name, [CallerArgumentExpression(nameof(name))] string option = "")
    {
        Argument.Require(!string.IsNullOrWhiteSpace(name), option, $"'{name}'", "the name of a column");
        return this;
    }

    public ColumnNameCheck Output(string name, [CallerArgumentExpression(nameof(name))] string option = "")
    {
        Input(name, option);
        Argument.Require(_outputs.Add(name), option, $"'{name}'", "different from the name of every other output");
        return this;
    }

    public ColumnNameCheck OptionalInput(string? name, [CallerArgumentExpression(nameof(name))] string option = "") =>
        name is null ? this : Input(name, option);

    public ColumnNameCheck OptionalOutput(string? name, [CallerArgumentExpression(nameof(name))] string option = "") =>
        name is null ? this : Output(name, option);
}

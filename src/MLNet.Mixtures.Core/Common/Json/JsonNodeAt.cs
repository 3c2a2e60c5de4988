using System.Text.Json;
using System.Text.RegularExpressions;

namespace MLNet.Mixtures.Common;

/// <summary>A JSON value that knows its path, so that every complaint about it can say where it is.</summary>
internal readonly record struct JsonNodeAt(JsonElement Element, string Path)
{
    public JsonNodeAt this[string name] =>
        Has(name)
            ? new(Element.GetProperty(name), $"{Path}.{name}")
            : throw new JsonNodeAt(default, $"{Path}.{name}").Fault("it is missing");

    public bool Has(string name) => Expect(JsonValueKind.Object, "an object").TryGetProperty(name, out _);

    public bool IsText(string text) => Element.ValueKind == JsonValueKind.String && Unescaped(Element) == text;

    public double Number() =>
        Expect(JsonValueKind.Number, "a number").TryGetDouble(out double value) && double.IsFinite(value)
            ? value
            : throw Fault("the number is too large");

    public double Number(Func<double, bool> holds, string expected) =>
        holds(Number()) ? Number() : throw Fault($"expected a number that is {expected}");

    public int Position(int count) =>
        (int)Number(value => double.IsInteger(value) && value >= 0 && value < count, $"whole and from 0 to {count - 1}");

    public bool Flag() => Element.ValueKind != JsonValueKind.False && Expect(JsonValueKind.True, "true or false").GetBoolean();

    public string Text(bool mayBeEmpty = false) =>
        Unescaped(Expect(JsonValueKind.String, "text")) is var text && (mayBeEmpty || text != "")
            ? text
            : throw Fault("the text is empty");

    public double[] Numbers(int? count = null) => [.. Items(count).Select(item => item.Number())];

    public IEnumerable<JsonNodeAt> Items(int? count = null)
    {
        int length = Expect(JsonValueKind.Array, "an array").GetArrayLength();
        if (count is not null && length != count)
            throw Fault($"expected {Common.Text.Count(count.Value, "item")}, one for each feature, but found {length}");

        string path = Path;
        return Element.EnumerateArray().Select((item, index) => new JsonNodeAt(item, $"{path}[{index}]"));
    }

    public InvalidDataException Fault(string problem) => new($"The model's JSON is wrong at {Path}: {problem}.");

    /// <summary>The parser refuses to give half a surrogate pair. JSON's escapes are all among those of regular expressions.</summary>
    private static string Unescaped(JsonElement text) => Regex.Unescape(text.GetRawText()[1..^1]);

    private JsonElement Expect(JsonValueKind kind, string description) =>
        Element.ValueKind == kind
            ? Element
            : throw Fault($"expected {description}, but found {Element.ValueKind.ToString().ToLowerInvariant()}");
}

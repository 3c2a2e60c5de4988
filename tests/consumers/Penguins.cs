using Microsoft.ML;
using Microsoft.ML.Data;

internal static class Penguins
{
    public static IDataView Load(MLContext context) =>
        context.Data.LoadFromTextFile(
            "penguins.csv",
            new TextLoader.Options
            {
                Columns = [new("Features", DataKind.Single, 2, 5)],
                Separators = [','],
                HasHeader = true,
                MissingRealsAsNaNs = true,
            }
        );

    /// <summary>A line for each bird, with the bits of every output.</summary>
    public static void Print(IDataView output)
    {
        foreach (var row in output.Preview(int.MaxValue).RowView)
            Console.WriteLine(string.Join(' ', row.Values.Select(cell => Bits(cell.Value))));
    }

    private static string Bits(object value) =>
        value switch
        {
            float number => $"{BitConverter.SingleToInt32Bits(number):X8}",
            VBuffer<float> numbers => string.Join(',', numbers.DenseValues().Select(number => Bits(number))),
            _ => $"{value}",
        };
}

using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.ML;

namespace MLNet.Mixtures.Tests;

/// <summary>One of <see cref="TableSamples.Customers"/>, in the types that a user might give its columns.</summary>
internal sealed class Customer
{
    public static JsonSerializerOptions Json { get; } =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public float Age { get; set; }

    public double Income { get; set; }

    public double Spend { get; set; }

    public double Bonus { get; set; }

    public byte Rating { get; set; }

    public string? Region { get; set; }

    public bool Member { get; set; }

    public float Weight { get; set; } = 1;

    public string Segment { get; set; } = "";

    /// <summary>The row as the core library takes it.</summary>
    public object?[] Cells() => [Age, Income, Spend, Bonus, Rating, Region, Member];

    public static Customer[] All(int seed = 1, double missing = 0.03) =>
        [
            .. Customers(seed, missing)
                .Zip(Customers(seed + 1), (row, whole) => new Customer
                    {
                        Age = (float)((double?)row[0] ?? double.NaN),
                        Income = (double?)row[1] ?? double.NaN,
                        Spend = (double?)row[2] ?? double.NaN,
                        Bonus = (double?)row[3] ?? double.NaN,
                        Rating = (byte)(int)whole[4]!,
                        Region = (string?)row[5],
                        Member = (bool)whole[6]!,
                    }),
        ];

    public static IDataView View(MLContext context, int seed = 1, double missing = 0.03) =>
        context.Data.LoadFromEnumerable(All(seed, missing));
}

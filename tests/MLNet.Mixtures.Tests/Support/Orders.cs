namespace MLNet.Mixtures.Tests;

/// <summary>Seeded orders from a shop, in which most columns follow from the product or from the city.</summary>
internal static class Orders
{
    public const int Product = 0,
        Department = 1,
        Price = 2,
        Mass = 3,
        City = 4,
        Country = 5,
        Currency = 6,
        Quantity = 7,
        Discount = 8,
        IsGift = 9,
        Weekday = 10,
        Hour = 11;

    public static string[] Columns { get; } =
    [
        "Product",
        "Department",
        "Price",
        "Mass",
        "City",
        "Country",
        "Currency",
        "Quantity",
        "Discount",
        "IsGift",
        "Weekday",
        "Hour",
    ];

    /// <summary>There are 12 products in 4 departments, and more cities than a mixture keeps levels, in 6 countries.</summary>
    public static object?[][] Rows(int seed, int count) =>
        TableSamples.Rows(
            seed,
            Runs(count),
            (_, random) =>
            {
                var (product, city) = (random.Next(12), random.Next(72));
                return
                [
                    $"product {product}",
                    $"department {product % 4}",
                    Math.Round(Math.Exp(random.NextNormal(1 + 0.4 * product, 0.08)), 2),
                    random.NextNormal(100 + 50 * (product * 5 % 12), 8),
                    $"city {city}",
                    $"country {city % 6}",
                    $"currency {city % 6}",
                    1 + random.Next(5),
                    random.NextDouble() < 0.8 ? 0 : random.NextNormal(15, 3),
                    random.NextDouble() < 0.03,
                    (DayOfWeek)random.Next(7),
                    random.NextNormal(13, 3),
                ];
            }
        );

    public static object?[] With(this object?[] row, int feature, object? cell) =>
        [.. row[..feature], cell, .. row[(feature + 1)..]];
}

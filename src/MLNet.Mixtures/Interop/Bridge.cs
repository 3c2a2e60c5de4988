using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace MLNet.Mixtures.Interop;

/// <summary>The small things that only ML.NET's internals can tell or make.</summary>
internal static class Bridge
{
    public static IHostEnvironment EnvironmentOf(TrainCatalogBase.CatalogInstantiatorBase catalog) =>
        CatalogUtils.GetEnvironment(catalog);

    /// <summary>The seed that the <see cref="MLContext"/> was made with, if any.</summary>
    public static int? SeedOf(IHostEnvironment environment) => (environment as IHostEnvironmentInternal)?.Seed;

    /// <summary>Where the <see cref="MLContext"/> keeps temporary files. A component's own host has only a stale copy.</summary>
    public static string? TempFilePathOf(IHostEnvironment environment) => (environment as IHostEnvironmentInternal)?.TempFilePath;

    /// <summary>Whether the <see cref="MLContext"/> has been cancelled, as AutoML does when a trial's time is up.</summary>
    public static bool IsCancelled(IHostEnvironment environment) => environment is ICancelable { IsCanceled: true };

    public static SchemaShape.Column Shape(
        string name,
        DataViewType itemType,
        SchemaShape.Column.VectorKind kind = default,
        bool isKey = false,
        IEnumerable<SchemaShape.Column>? annotations = null
    ) => new(name, kind, itemType, isKey, new SchemaShape(annotations ?? []));

    /// <summary>Applies a change to a transformer, or to each one in a chain however deep, keeping their scopes.</summary>
    public static ITransformer Replace(ITransformer model, Func<ITransformer, ITransformer> change) =>
        model is ITransformerChainAccessor chain
            ? new TransformerChain<ITransformer>([.. chain.Transformers.Select(link => Replace(link, change))], chain.Scopes)
            : change(model);
}

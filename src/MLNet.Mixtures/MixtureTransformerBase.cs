using System.Diagnostics.CodeAnalysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures;

/// <summary>
/// What all of this library's transformers have in common. Each is immutable and thread-safe, and saves with
/// <c>mlContext.Model.Save</c>.
/// </summary>
public abstract class MixtureTransformerBase : ITransformer, IReportable<IDataView>
{
    private readonly Scoring _scoring;

    [SuppressMessage("Performance", "CA1859", Justification = "The concrete type implements the interface explicitly.")]
    private readonly ITransformer _inner;

    private protected MixtureTransformerBase(IHostEnvironment environment, Scoring scoring) =>
        (HostEnvironment, _scoring, _inner) = (environment, scoring, new ScoringTransformer(environment, scoring));

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

    private protected IHostEnvironment HostEnvironment { get; }

    /// <summary>
    /// Adds the output columns. Nothing is computed until rows are read, and then only if an output is asked for.
    /// </summary>
    public IDataView Transform(IDataView input) => _inner.Transform(input);

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => _inner.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => _inner.GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => _inner.Save(ctx);

    PageContent IReportable<IDataView>.Show(IDataView data) => _scoring.Show(data);
}

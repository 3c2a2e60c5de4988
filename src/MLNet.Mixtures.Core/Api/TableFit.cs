using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;

namespace MLNet.Mixtures;

/// <summary>A model that was fitted to a table, and the report on it. It is immutable and thread-safe.</summary>
public sealed class TableFit : IReportable<TableData>
{
    internal TableFit(FitResult result) => (Result, Model) = (result, new(result.Model));

    /// <summary>The mixture.</summary>
    public MixtureModel Model { get; }

    /// <summary>What was inferred and chosen, and how the fit went.</summary>
    public MixtureReport Report => Result.Report;

    internal FitResult Result { get; }

    /// <summary>Allows <c>var (model, report) = TableMixture.Fit(table)</c>.</summary>
    public void Deconstruct(out MixtureModel model, out MixtureReport report) => (model, report) = (Model, Report);

    /// <summary>
    /// Learns from a new batch by stepwise EM, without the earlier rows. The clusters keep their number and order, and the
    /// features their kinds and levels. The new report's figures are for the batch.
    /// </summary>
    /// <param name="batch">The new rows, with the same columns in the same order.</param>
    /// <param name="options">Unset: nothing is forgotten.</param>
    /// <returns>A new fit; this one is unchanged.</returns>
    /// <exception cref="ArgumentException">The columns are not the model's.</exception>
    /// <exception cref="InvalidOperationException">No row is usable.</exception>
    public TableFit Update(TableData batch, UpdateOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(batch);
        return new(FitOperations.Update(Result, options ?? new(), Reader(batch)));
    }

    /// <inheritdoc cref="MixtureModel.WithNumberOfClusters"/>
    public TableFit WithNumberOfClusters(int numberOfClusters)
    {
        MixtureModel model = Model.WithNumberOfClusters(numberOfClusters);
        return model == Model ? this : new(Result.Regrouped(model.Fitted));
    }

    /// <inheritdoc cref="MixtureFit.Bootstrap(TrainingData, BootstrapOptions?)"/>
    public MixtureBootstrap Bootstrap(TableData data, BootstrapOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        return FitOperations.Bootstrap(Result, options, Reader(data));
    }

    /// <summary>The report, then the model.</summary>
    public override string ToString() => $"{Report}{Environment.NewLine}{Model}";

    PageContent IReportable<TableData>.Show(TableData data) => FitOperations.Show(Result, Reader(data));

    private Func<MixtureOptions, SlabStore, RawTable> Reader(TableData data) =>
        (limits, slabs) => RawTable.Of(data.Collect(limits, slabs, Result.Model.Coding.RawFeatures));
}

using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures;

/// <summary>A model that was fitted to a table, and the report on it. It is immutable and thread-safe.</summary>
public sealed class TableFit : IReportable<TableData>
{
    internal TableFit(MixtureModel model, MixtureReport report, FitMemory memory) =>
        (Model, Report, Memory) = (model.With(model.Captions with { Rows = memory.Rows ?? model.Captions.Rows }), report, memory);

    /// <summary>The mixture.</summary>
    public MixtureModel Model { get; }

    /// <summary>What was inferred and chosen, and how the fit went.</summary>
    public MixtureReport Report { get; }

    internal FitMemory Memory { get; }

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
        options ??= new();
        var (limits, remembered) = (options.Limits(), options.RememberedWeight(Memory.Weight));
        using var resources = new FitResources(limits);
        return TableUpdate.Update(this, remembered, batch.Collect(limits, resources.Slabs, Model.RawFeatures).Rows);
    }

    /// <inheritdoc cref="MixtureModel.WithNumberOfClusters"/>
    public TableFit WithNumberOfClusters(int numberOfClusters)
    {
        MixtureModel model = Model.WithNumberOfClusters(numberOfClusters);
        return model == Model
            ? this
            : new(
                model,
                Report.For(model),
                Memory with
                {
                    Recipe = Memory.Recipe is { } recipe ? recipe with { Regrouped = numberOfClusters } : null,
                }
            );
    }

    /// <inheritdoc cref="MixtureFit.Bootstrap(TrainingData, BootstrapOptions?)"/>
    public MixtureBootstrap Bootstrap(TableData data, BootstrapOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options = BootstrapOptions.Checked(options);
        MixtureOptions limits = options.Limits();
        using var resources = new FitResources(limits);
        return TableSubject.Bootstrap(this, data.Collect(limits, resources.Slabs, Model.RawFeatures), options, limits);
    }

    /// <summary>The report, then the model.</summary>
    public override string ToString() => $"{Report}{Environment.NewLine}{Model}";

    Exhibit IReportable<TableData>.Show(TableData data) =>
        ClusterExhibit.Of(Model, Report, (limits, slabs) => data.Collect(limits, slabs, Model.RawFeatures).Rows);

    /// <inheritdoc cref="MixtureFit.Labelled"/>
    internal TableFit Labelled(IReadOnlyList<string>? labels) =>
        new(Model.With(Model.Captions with { Labels = labels }), Report, Memory);

    /// <summary>A model that was read from JSON, with a report that says so.</summary>
    internal static TableFit Unfitted(MixtureModel model)
    {
        Mixture? cores = model.Cores;
        var report = new MixtureReport(model)
        {
            Family = cores is null
                ? MatrixStructure.Of(CovarianceType.Diagonal)
                : StructureRequest.Describing(cores).WithoutSearch(cores.FeatureCount)!,
            LogLikelihoodTrace = [double.NaN],
            WarningDetails = [FitWarnings.AboutGivenModel],
        };
        return new(model, report, FitMemory.OfGiven(cores));
    }
}

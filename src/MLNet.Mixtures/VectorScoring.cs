using Microsoft.ML;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures;

/// <summary>A scoring that reads one column of features.</summary>
internal abstract class VectorScoring : Scoring
{
    public abstract string FeatureColumnName { get; }

    public abstract int FeatureCount { get; }

    /// <summary>Those that the model knows.</summary>
    protected abstract IReadOnlyList<string>? FeatureNames { get; }

    /// <summary>Released programs may rely on scoring by position, so another order is no error there.</summary>
    public sealed override string? WarningAbout(DataViewSchema.Column[] inputs) =>
        InputColumns.OrderFault(inputs[0], FeatureNames);

    public sealed override DataViewSchema.Column[] InputsIn(DataViewSchema input) =>
        [InputColumns.Features(input, FeatureColumnName, FeatureCount)];

    public sealed override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input) =>
        Columns(input, input[FeatureColumnName]);

    public sealed override Delegate[] CreateGetters(DataViewRow row, DataViewSchema.Column[] inputs) =>
        CreateGetters(new FeatureReader(row, inputs[0]));

    public sealed override OnnxValue[] Export(PipelineGraph graph, DataViewSchema.Column[] inputs) =>
        Export(graph.Input(inputs[0]));

    protected void RequireSlotsInOrder(DataViewSchema input) => InputColumns.RequireOrder(InputsIn(input)[0], FeatureNames);

    protected abstract DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, DataViewSchema.Column features);

    protected abstract Delegate[] CreateGetters(FeatureReader features);

    protected abstract OnnxValue[] Export(OnnxValue features);
}

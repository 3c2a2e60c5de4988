using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Interop;

/// <summary>
/// Gives a <see cref="Scoring"/> ML.NET's cursors, prediction engines, saving and ONNX export. The public transformers
/// hold one of these, so that no internal type of ML.NET shows in their surface.
/// </summary>
internal sealed class ScoringTransformer(IHostEnvironment environment, Scoring scoring)
    : RowToRowTransformerBase(environment.Register(ModelFile.LoaderSignature))
{
    protected override void SaveModel(ModelSaveContext ctx) => ModelFile.Save(ctx, scoring);

    protected override IRowMapper MakeRowMapper(DataViewSchema schema) => new Mapper(this, scoring, schema);

    private DataViewSchema.Column[] InputsIn(DataViewSchema schema)
    {
        DataViewSchema.Column[] inputs = scoring.InputsIn(schema);
        if (scoring.WarningAbout(inputs) is { } warning)
        {
            using IChannel channel = Host.Start("Scoring");
            channel.Warning(MessageSensitivity.Schema, warning);
        }

        return inputs;
    }

    private sealed class Mapper(ScoringTransformer parent, Scoring scoring, DataViewSchema schema)
        : MapperBase(parent.Host, schema, parent),
            ISaveAsOnnx
    {
        private readonly DataViewSchema.Column[] _inputs = parent.InputsIn(schema);

        /// <summary>The getters of one cursor share a scorer, so a row is scored once however many columns are read.</summary>
        public override Delegate[] CreateGetters(DataViewRow input, Func<int, bool> activeOutput, out Action? disposer)
        {
            disposer = null;
            if (!AnyActive(activeOutput))
                return new Delegate[OutputColumns.Value.Length];

            // ML.NET takes a null getter to mean that the column is not active.
            return [.. scoring.CreateGetters(input, _inputs).Select((getter, column) => activeOutput(column) ? getter : null!)];
        }

        public bool CanSaveOnnx(OnnxContext ctx) => true;

        public void SaveAsOnnx(OnnxContext ctx)
        {
            var graph = new PipelineGraph(ctx);
            OnnxValue[] values = scoring.Export(graph, _inputs);
            foreach (var (column, value) in OutputColumns.Value.Zip(values))
                graph.Output(column.Name, column.Type, value);
        }

        protected override DataViewSchema.DetachedColumn[] GetOutputColumnsCore() => scoring.Columns(InputSchema);

        protected override Delegate MakeGetter(
            DataViewRow input,
            int iinfo,
            Func<int, bool> activeOutput,
            out Action? disposer
        ) => CreateGetters(input, activeOutput, out disposer)[iinfo];

        protected override Func<int, bool> GetDependenciesCore(Func<int, bool> activeOutput) =>
            column => _inputs.Any(input => input.Index == column) && AnyActive(activeOutput);

        protected override void SaveModel(ModelSaveContext ctx) => parent.SaveModel(ctx);

        private bool AnyActive(Func<int, bool> activeOutput) => Enumerable.Range(0, OutputColumns.Value.Length).Any(activeOutput);
    }
}

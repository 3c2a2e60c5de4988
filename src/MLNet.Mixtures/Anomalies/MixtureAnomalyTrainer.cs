using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Tables;

namespace MLNet.Mixtures;

/// <summary>
/// Learns what a table's normal rows look like, from its numbers, flags, text and keys as they are. It adds the columns of
/// <see cref="GaussianMixtureAnomalyTrainer"/>. Make one with <c>mlContext.AnomalyDetection.Trainers.Mixture</c>.
/// </summary>
public sealed class MixtureAnomalyTrainer : IEstimator<MixtureAnomalyTransformer>
{
    private readonly IHostEnvironment _environment;
    private readonly Options _options;
    private readonly RowColumns _rows;
    private readonly Training _training;

    internal MixtureAnomalyTrainer(IHostEnvironment environment, Options options)
    {
        (_environment, _options) = (environment, (Options)options.ValidatedCopy());
        RawFeature.RequireNames(_options.InputColumnNames, nameof(Options.InputColumnNames));
        (_rows, _training) = (new(_options.ExampleWeightColumnName, Label: null), new Training(environment, _options));
    }

    /// <summary>Reads the input once, infers each feature's kind, fits the mixtures and sets the threshold.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A column is missing or of the wrong type.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or every feature is set aside.</exception>
    public MixtureAnomalyTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        Check(InputColumns.ShapeOf(input.Schema));
        var (columns, features) = TableSchema.Of(input.Schema, _options.InputColumnNames);
        Detector detector = _training.Run(
            (options, slabs) =>
                new TableDetectorFitter(columns.Read(input, _rows, features, options, slabs), (TableAnomalyOptions)options).Fit(),
            result => new MixtureDetector(result)
        );
        return new(_environment, new TableAnomalyScoring(columns, _options.Outputs, detector));
    }

    /// <inheritdoc cref="GaussianMixtureTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        Check(inputSchema);
        return inputSchema.Add(_options.Outputs.Shapes(hasFeatureNames: true));
    }

    private void Check(SchemaShape schema)
    {
        _rows.CheckWeightAndLabel(schema);
        Array.ForEach(_options.InputColumnNames, name => TableColumn.Check(schema, name));
    }

    /// <inheritdoc cref="GaussianMixtureTrainer.Options"/>
    public sealed class Options : TableAnomalyOptions
    {
        /// <inheritdoc cref="MixtureTrainer.Options.InputColumnNames"/>
#pragma warning disable CA1819 // ML.NET's own options take an array. It is copied when the trainer is made.
        public string[] InputColumnNames { get; set; } = [];
#pragma warning restore CA1819

        /// <inheritdoc cref="GaussianMixtureAnomalyTrainer.Options.ExampleWeightColumnName"/>
        public string? ExampleWeightColumnName { get; set; }

        /// <inheritdoc cref="GaussianMixtureAnomalyTrainer.Options.ScoreColumnName"/>
        public string ScoreColumnName { get; set; } = "Score";

        /// <inheritdoc cref="GaussianMixtureAnomalyTrainer.Options.PredictedLabelColumnName"/>
        public string PredictedLabelColumnName { get; set; } = "PredictedLabel";

        /// <inheritdoc cref="GaussianMixtureAnomalyTrainer.Options.TailProbabilityColumnName"/>
        public string TailProbabilityColumnName { get; set; } = "TailProbability";

        /// <inheritdoc cref="GaussianMixtureAnomalyTrainer.Options.FeatureContributionsColumnName"/>
        public string FeatureContributionsColumnName { get; set; } = "FeatureContributions";

        /// <inheritdoc cref="GaussianMixtureAnomalyTrainer.Options.ReasonsColumnName"/>
        public string? ReasonsColumnName { get; set; }

        internal AnomalyOutputs Outputs =>
            new(
                ScoreColumnName,
                PredictedLabelColumnName,
                TailProbabilityColumnName,
                FeatureContributionsColumnName,
                ReasonsColumnName
            );

        private protected override void Validate()
        {
            base.Validate();
            InputColumnNames = [.. InputColumnNames ?? []];
            Outputs.Check(new ColumnNameCheck().OptionalInput(ExampleWeightColumnName));
        }
    }
}

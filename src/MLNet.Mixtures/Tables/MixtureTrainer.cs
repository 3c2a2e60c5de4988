using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Tables;

namespace MLNet.Mixtures;

/// <summary>
/// Clusters a table as it is: numbers, flags, text and keys, with missing values, point masses, skew and heavy tails. It
/// adds the columns of <see cref="GaussianMixtureTrainer"/>. Make one with <c>mlContext.Clustering.Trainers.Mixture</c>.
/// </summary>
public sealed class MixtureTrainer : IEstimator<MixtureTransformer>
{
    private readonly IHostEnvironment _environment;
    private readonly Options _options;
    private readonly TableNames _names;
    private readonly Training _training;

    internal MixtureTrainer(IHostEnvironment environment, Options options)
    {
        (_environment, _options) = (environment, (Options)options.ValidatedCopy());
        RawFeature.RequireNames(_options.InputColumnNames, nameof(Options.InputColumnNames));
        (_names, _training) = (TableNames.Of(_options), new Training(environment, _options));
    }

    /// <summary>Reads the input once, infers each feature's kind, and fits the mixture.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A column is missing or of the wrong type.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or every feature is set aside.</exception>
    public MixtureTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        Check(InputColumns.ShapeOf(input.Schema));
        var (columns, features) = TableSchema.Of(input.Schema, _options.InputColumnNames);
        LabelNames? labels = _names.Rows.Label is { } label
            ? LabelNames.Of(input.Schema[label], _options.NumberOfClusters ?? 0)
            : null;
        FitResult fit = _training.Run(
            (options, slabs) =>
                Fitter.Fit(RawTable.Of(columns.Read(input, _names.Rows, features, options, slabs)), options, labels?.Values),
            result => result.Report
        );
        return new(_environment, new TableScoring(fit, columns, _names, labels?.Take(fit.Model.NumberOfClusters)));
    }

    /// <inheritdoc cref="GaussianMixtureTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SchemaShape.Column[] inputs = Check(inputSchema);
        return inputSchema.Add([
            .. _names.Outputs.Shapes(inputSchema, _names.Rows.Label),
            .. _names.Imputed?.Shapes(inputs) ?? [],
        ]);
    }

    private SchemaShape.Column[] Check(SchemaShape schema)
    {
        _names.Rows.CheckWeightAndLabel(schema);
        return Array.ConvertAll(_options.InputColumnNames, name => TableColumn.Check(schema, name));
    }

    /// <inheritdoc cref="GaussianMixtureTrainer.Options"/>
    public sealed class Options : TableOptions
    {
        /// <summary>
        /// Columns of any numeric type, Booleans, text, keys, or known-size vectors of numbers. NaN, empty text and a missing
        /// key mean missing.
        /// </summary>
#pragma warning disable CA1819 // ML.NET's own options take an array. It is copied when the trainer is made.
        public string[] InputColumnNames { get; set; } = [];
#pragma warning restore CA1819

        /// <inheritdoc cref="GaussianMixtureTrainer.Options.ExampleWeightColumnName"/>
        public string? ExampleWeightColumnName { get; set; }

        /// <inheritdoc cref="GaussianMixtureTrainer.Options.LabelColumnName"/>
        public string? LabelColumnName { get; set; }

        /// <summary>The most probable cluster, as a key from 1; 0 where a continuous feature is infinite.</summary>
        public string PredictedLabelColumnName { get; set; } = "PredictedLabel";

        /// <summary>−log(weight × density) for each cluster. As with KMeans, the smallest wins.</summary>
        public string ScoreColumnName { get; set; } = "Score";

        /// <summary>The posterior probability of each cluster.</summary>
        public string ProbabilitiesColumnName { get; set; } = "Probabilities";

        /// <inheritdoc cref="GaussianMixtureTrainer.Options.LogDensityColumnName"/>
        public string LogDensityColumnName { get; set; } = "LogDensity";

        /// <summary>
        /// If set, each input column that can have missing values gets a copy with those filled in, whose name ends in this.
        /// A key's copy is text. With an empty suffix the copies take the columns' places.
        /// </summary>
        public string? ImputedColumnSuffix { get; set; }

        private protected override void Validate()
        {
            base.Validate();
            InputColumnNames = [.. InputColumnNames ?? []];
            ColumnNameCheck check = new ColumnNameCheck()
                .OptionalInput(ExampleWeightColumnName)
                .OptionalInput(LabelColumnName)
                .Output(PredictedLabelColumnName)
                .Output(ScoreColumnName)
                .Output(ProbabilitiesColumnName)
                .Output(LogDensityColumnName);
            foreach (string name in ImputedColumnSuffix is null ? [] : InputColumnNames.Distinct())
                check.Output(name + ImputedColumnSuffix, nameof(ImputedColumnSuffix));
        }
    }
}

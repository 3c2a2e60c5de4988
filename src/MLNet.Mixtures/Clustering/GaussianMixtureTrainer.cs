using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Clustering;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;

namespace MLNet.Mixtures;

/// <summary>
/// Clusters rows with a Gaussian mixture. It adds the columns <c>PredictedLabel</c> (a key from 1), <c>Score</c>
/// (−log(weight × density) for each component), <c>Probabilities</c> and <c>LogDensity</c>.
/// Make one with <c>mlContext.Clustering.Trainers.GaussianMixture</c>.
/// </summary>
public sealed class GaussianMixtureTrainer : IEstimator<GaussianMixtureTransformer>
{
    private readonly IHostEnvironment _environment;
    private readonly ClusteringColumns _columns;
    private readonly Training _training;
    private readonly int? _size;

    internal GaussianMixtureTrainer(IHostEnvironment environment, Options options)
    {
        options = (Options)options.ValidatedCopy();
        (_environment, _columns, _size) = (
            environment,
            ClusteringColumns.Of(options),
            options.NumberOfClusters ?? options.InitialModel?.Components.Count
        );
        _training = new Training(environment, options);
    }

    /// <summary>Reads the input once and fits the mixture.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A column is missing or of the wrong type.</exception>
    /// <exception cref="InvalidOperationException">
    /// No row is usable, a feature is never observed, or a component collapses with the floor turned off.
    /// </exception>
    public GaussianMixtureTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        _columns.Inputs.Check(InputColumns.ShapeOf(input.Schema));
        LabelNames? labels = _columns.Inputs.Label is { } label ? LabelNames.Of(input.Schema[label], _size ?? 0) : null;
        FitResult fit = _training.Run(
            (options, slabs) =>
                Fitter.Fit(
                    RawTable.OfNumbers(_columns.Inputs.Read(input, options, slabs), _columns.Inputs.FeatureNames(input)),
                    options,
                    labels?.Values
                ),
            result => result.Report
        );
        return new(_environment, new ClusteringScoring(fit, _columns, labels?.Take(fit.Report.NumberOfClusters)));
    }

    /// <summary>Checks the input's columns and gives those of the output, without reading any rows.</summary>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        return inputSchema.Add(_columns.Shapes(inputSchema));
    }

    /// <summary>
    /// The options of a fit, and the names of the columns. They are checked and copied when the trainer is made.
    /// </summary>
    public sealed class Options : MixtureOptions
    {
        /// <summary>
        /// A known-size vector of <see cref="float"/> or <see cref="double"/>, dense or sparse, or one such number. NaN
        /// means missing.
        /// </summary>
        public string FeatureColumnName { get; set; } = "Features";

        /// <summary>An optional column of weights: weight 3 counts as three copies.</summary>
        public string? ExampleWeightColumnName { get; set; }

        /// <summary>
        /// An optional key column that pins rows to components: key j is cluster j, and a missing key leaves the row
        /// free.
        /// </summary>
        public string? LabelColumnName { get; set; }

        /// <summary>The most probable component, as a key from 1; 0 where a feature is infinite.</summary>
        public string PredictedLabelColumnName { get; set; } = "PredictedLabel";

        /// <summary>−log(weight × density) for each component. As with KMeans, the smallest wins.</summary>
        public string ScoreColumnName { get; set; } = "Score";

        /// <summary>The posterior probability of each component.</summary>
        public string ProbabilitiesColumnName { get; set; } = "Probabilities";

        /// <summary>The log of the mixture's density.</summary>
        public string LogDensityColumnName { get; set; } = "LogDensity";

        /// <summary>If set, one more output: the features, with each NaN replaced by its mean given the others.</summary>
        public string? ImputedFeaturesColumnName { get; set; }

        private protected override void Validate()
        {
            base.Validate();
            new ColumnNameCheck()
                .Input(FeatureColumnName)
                .OptionalInput(ExampleWeightColumnName)
                .OptionalInput(LabelColumnName)
                .Output(PredictedLabelColumnName)
                .Output(ScoreColumnName)
                .Output(ProbabilitiesColumnName)
                .Output(LogDensityColumnName)
                .OptionalOutput(ImputedFeaturesColumnName);
        }
    }
}

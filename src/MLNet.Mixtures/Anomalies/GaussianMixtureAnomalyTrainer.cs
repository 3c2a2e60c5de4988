using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures;

/// <summary>
/// Learns what normal rows look like, from rows that need not be free of anomalies. It adds the columns <c>Score</c>,
/// <c>PredictedLabel</c>, <c>TailProbability</c> and <c>FeatureContributions</c>.
/// Make one with <c>mlContext.AnomalyDetection.Trainers.GaussianMixture</c>.
/// </summary>
public sealed class GaussianMixtureAnomalyTrainer : IEstimator<GaussianMixtureAnomalyTransformer>
{
    private readonly IHostEnvironment _environment;
    private readonly TrainingColumns _inputs;
    private readonly AnomalyOutputs _outputs;
    private readonly Training _training;

    internal GaussianMixtureAnomalyTrainer(IHostEnvironment environment, Options options)
    {
        options = (Options)options.ValidatedCopy();
        (_environment, _inputs, _outputs) = (
            environment,
            new(options.FeatureColumnName, options.ExampleWeightColumnName),
            options.Outputs
        );
        _training = new Training(environment, options);
    }

    /// <summary>Reads the input once, fits the mixtures and sets the threshold.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A column is missing or of the wrong type.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or a feature is never observed.</exception>
    public GaussianMixtureAnomalyTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var detector = _training.Run(
            (options, slabs) =>
                new GaussianDetectorFitter(
                    _inputs.Read(input, options, slabs),
                    (AnomalyOptions)options,
                    _inputs.FeatureNames(input)
                ).Fit(),
            result => new GaussianMixtureDetector(result)
        );
        return new(_environment, new AnomalyScoring(_inputs.Features, _outputs, detector));
    }

    /// <summary>Checks the input's columns and gives those of the output, without reading any rows.</summary>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        SchemaShape.Column features = _inputs.Check(inputSchema);
        return inputSchema.Add(
            _outputs.Shapes(
                hasFeatureNames: features.Kind == SchemaShape.Column.VectorKind.Scalar
                    || features.Annotations.Any(annotation => annotation.Name == ScoreAnnotations.SlotNames)
            )
        );
    }

    /// <summary>
    /// The options of a fit, and the names of the columns. They are checked and copied when the trainer is made.
    /// </summary>
    public sealed class Options : AnomalyOptions
    {
        /// <inheritdoc cref="GaussianMixtureTrainer.Options.FeatureColumnName"/>
        public string FeatureColumnName { get; set; } = "Features";

        /// <inheritdoc cref="GaussianMixtureTrainer.Options.ExampleWeightColumnName"/>
        public string? ExampleWeightColumnName { get; set; }

        /// <summary>Higher is more anomalous; 0 is the median of the training rows.</summary>
        public string ScoreColumnName { get; set; } = "Score";

        /// <summary>Whether the score is above the threshold.</summary>
        public string PredictedLabelColumnName { get; set; } = "PredictedLabel";

        /// <summary>The share of rows like the training rows that is expected to score at least this high.</summary>
        public string TailProbabilityColumnName { get; set; } = "TailProbability";

        /// <summary>How many standard deviations each feature is from what the others predict.</summary>
        public string FeatureContributionsColumnName { get; set; } = "FeatureContributions";

        /// <summary>If set, a column of text that says why a row was flagged, and is empty for the other rows.</summary>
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
            Outputs.Check(new ColumnNameCheck().Input(FeatureColumnName).OptionalInput(ExampleWeightColumnName));
        }
    }
}

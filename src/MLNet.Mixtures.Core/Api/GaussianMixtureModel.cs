using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.Extensions.ObjectPool;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>
/// A mixture of Gaussians. It is immutable and thread-safe. In a row, NaN means missing: the row is scored on the
/// features that it has. Components and features are numbered from 0.
/// </summary>
public sealed class GaussianMixtureModel
{
    private readonly ObjectPool<GaussianScorer> _scorers;
    private MixtureProfile? _profile;

    /// <summary>Creates a mixture of the given components, in their order.</summary>
    /// <exception cref="ArgumentException">
    /// There are none, their numbers of features differ, or their weights do not sum to 1.
    /// </exception>
    public GaussianMixtureModel(IEnumerable<GaussianComponent> components)
        : this(ComponentChecks.OfMixture(ParametersOf(components))) { }

    internal GaussianMixtureModel(Mixture mixture, Captions? captions = null)
        : this(FittedMixture.OfGaussians(mixture, captions ?? Captions.None)) { }

    internal GaussianMixtureModel(FittedMixture fitted)
    {
        (Fitted, _scorers) = (fitted, Pool.Of(() => new GaussianScorer(fitted.PlainPanel)));
        Components = Array.AsReadOnly([.. Mixture.Select(component => new GaussianComponent(component))]);
    }

    /// <summary>The components. A fit orders them by falling weight, unless it had an initial model or labels.</summary>
    public IReadOnlyList<GaussianComponent> Components { get; }

    /// <summary>The number of values in a row.</summary>
    public int FeatureCount => Mixture.FeatureCount;

    /// <summary>
    /// Those of the training rows: a column's slot names, or <see cref="TrainingData.FeatureNames"/>. A feature without one
    /// goes by its position, as in "Features[2]".
    /// </summary>
    public IReadOnlyList<string> FeatureNames =>
        field ??= Array.AsReadOnly([.. Enumerable.Range(0, FeatureCount).Select(f => Text.Name(f, Captions.Features))]);

    /// <summary>The mean of the whole mixture. For a <see cref="Conditional"/> model, this is the regression estimate.</summary>
    public Vector<double> Mean
    {
        get
        {
            var mean = new double[FeatureCount];
            foreach (var component in Mixture)
                Vectors.AddScaled(mean, component.Weight, component.Gaussian.Mean);
            return Vector<double>.Build.Dense(mean);
        }
    }

    /// <summary>Each feature's variance under the whole mixture, within and between components.</summary>
    public Vector<double> Variances =>
        Vector<double>.Build.DenseOfArray(
            Mixture
                .WithoutEmptyComponents()
                .Select(component => MatrixMoments.Of(component.Gaussian, component.Weight, diagonal: true))
                .Aggregate((all, next) => all.Merge(next))
                .Spread.Values
        );

    internal FittedMixture Fitted { get; }

    internal Mixture Mixture => Fitted.Mixture;

    internal Captions Captions => Fitted.Captions;

    /// <summary>The log of the mixture's density at a row; −∞ if a feature is infinite.</summary>
    public double LogDensity(ReadOnlySpan<double> row) => Score(row, static scorer => scorer.LogDensity);

    /// <summary>The log-density of each row, computed in tiles on all cores.</summary>
    public double[] LogDensities(IReadOnlyList<double[]> rows) => BatchScorer.LogDensities(Mixture, rows);

    /// <inheritdoc cref="LogDensities(IReadOnlyList{double[]})"/>
    public double[] LogDensities(IReadOnlyList<float[]> rows) => BatchScorer.LogDensities(Mixture, rows);

    /// <summary>For each component, the probability that the row came from it; NaN if a feature is infinite.</summary>
    public double[] Posteriors(ReadOnlySpan<double> row) => Score(row, static scorer => scorer.Posteriors.ToArray());

    /// <summary>Those of each row, computed in tiles on all cores.</summary>
    [OverloadResolutionPriority(-1)]
    public double[][] Posteriors(IReadOnlyList<double[]> rows) => BatchScorer.Posteriors(Mixture, rows);

    /// <inheritdoc cref="Posteriors(IReadOnlyList{double[]})"/>
    [OverloadResolutionPriority(-1)]
    public double[][] Posteriors(IReadOnlyList<float[]> rows) => BatchScorer.Posteriors(Mixture, rows);

    /// <summary>The position in <see cref="Components"/> of the most probable component; −1 if a feature is infinite.</summary>
    public int Predict(ReadOnlySpan<double> row) => Score(row, static scorer => scorer.Best);

    /// <summary>That of each row, computed in tiles on all cores.</summary>
    [OverloadResolutionPriority(-1)]
    public int[] Predict(IReadOnlyList<double[]> rows) => BatchScorer.Predictions(Mixture, rows);

    /// <inheritdoc cref="Predict(IReadOnlyList{double[]})"/>
    [OverloadResolutionPriority(-1)]
    public int[] Predict(IReadOnlyList<float[]> rows) => BatchScorer.Predictions(Mixture, rows);

    /// <summary>A copy of the row with each NaN replaced by its mean given the other features.</summary>
    public double[] Impute(ReadOnlySpan<double> row) => Score(row, static scorer => scorer.Imputed.ToArray());

    /// <summary>Draws independent rows. The same seed gives the same rows.</summary>
    public double[][] Sample(int count, int? seed = null) => SampleWithClusters(count, seed).Rows;

    /// <summary>The rows of <see cref="Sample"/>, and the position of the component that each was drawn from.</summary>
    public (double[][] Rows, int[] Clusters) SampleWithClusters(int count, int? seed = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        Random random = seed is { } given ? new Random(given) : new Random();
        var choice = new Categorical([.. Mixture.Select(component => component.Weight)], random);
        var (rows, clusters) = (new double[count][], new int[count]);
        for (int i = 0; i < count; i++)
            rows[i] = Mixture[clusters[i] = choice.Sample()].Gaussian.Sample(random);
        return (rows, clusters);
    }

    /// <summary>Each cluster's size and what sets it apart, and the features in the order of how well they separate the clusters.</summary>
    public MixtureProfile Profile() => _profile ??= new(Fitted);

    /// <summary>The same mixture with a name for each feature.</summary>
    /// <exception cref="ArgumentException">Their number is not that of the features.</exception>
    public GaussianMixtureModel WithFeatureNames(IEnumerable<string> featureNames)
    {
        ArgumentNullException.ThrowIfNull(featureNames);
        string[] names = [.. featureNames];
        return names.Length == FeatureCount
            ? With(Captions with { Features = Captions.CopyOf(names) })
            : throw new ArgumentException(
                $"Give a name for each of the model's {Text.Count(FeatureCount, "feature")}, and not {names.Length}.",
                nameof(featureNames)
            );
    }

    /// <summary>The mixture over the given features alone, in the order given.</summary>
    /// <exception cref="ArgumentException">There are no features, or one is repeated or out of range.</exception>
    public GaussianMixtureModel Marginal(params int[] features)
    {
        CheckFeatures(features);
        return features.Length > 0
            ? new(Mixture.WithDensities(density => density.Core!.Marginal(features)), Captions.For(features))
            : throw new ArgumentException("Give at least one feature to keep.", nameof(features));
    }

    /// <summary>The mixture over the other features, in their order, given that these features have these values.</summary>
    /// <exception cref="ArgumentException">
    /// A feature is repeated or out of range, none is left, or the values do not match them.
    /// </exception>
    public GaussianMixtureModel Conditional(int[] features, double[] values)
    {
        CheckFeatures(features);
        ArgumentNullException.ThrowIfNull(values);
        if (values.Length != features.Length || !values.All(double.IsFinite))
        {
            throw new ArgumentException(
                $"Give one finite value for each of the {Text.Count(features.Length, "feature")}; "
                    + $"the values are {Text.List(values)}.",
                nameof(values)
            );
        }

        if (features.Length == FeatureCount)
        {
            throw new ArgumentException(
                "Every feature is given, so none is left to describe. Leave at least one out.",
                nameof(features)
            );
        }

        double[] row = [.. Enumerable.Repeat(double.NaN, FeatureCount)];
        for (int i = 0; i < features.Length; i++)
            row[features[i]] = values[i];

        var (weights, missing, buffers) = (Posteriors(row), Conditioner.MissingIn(row), new GaussianBuffers());
        return new(
            new Mixture(
                Mixture.Select(
                    (component, j) => new Component(weights[j], component.Gaussian.Given(missing, buffers).Conditional(row))
                )
            ),
            Captions.For(missing)
        );
    }

    /// <summary>The model as versioned JSON. <see cref="FromJson(string)"/> gives back the same bits.</summary>
    public string ToJson() => ModelJson.Write(Fitted);

    /// <summary>Reads a model from JSON text.</summary>
    /// <exception cref="InvalidDataException">The text is not such a model. The message gives the path of the fault.</exception>
    public static GaussianMixtureModel FromJson(string json) => new(ModelJson.Read(json));

    /// <summary>
    /// Reads a model from JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. The stream is left open.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The content is not such a model. The message gives the path of the fault.
    /// </exception>
    public static GaussianMixtureModel FromJson(Stream json) => FromJson(JsonText.Decode(json));

    /// <summary>Its size and its <see cref="Profile"/>, in about a screen.</summary>
    public override string ToString() =>
        $"Gaussian mixture of {Text.Count(Components.Count, "component")} over {Text.Count(FeatureCount, "feature")}"
        + $"{Environment.NewLine}{Profile()}";

    internal GaussianMixtureModel With(Captions captions) => captions == Captions ? this : new(Mixture, captions);

    private static IEnumerable<Component> ParametersOf(IEnumerable<GaussianComponent> components)
    {
        ArgumentNullException.ThrowIfNull(components);
        return components.Select(component =>
            component?.Parameters ?? throw new ArgumentException("A component is null.", nameof(components))
        );
    }

    private void CheckFeatures(int[] features)
    {
        ArgumentNullException.ThrowIfNull(features);
        if (features.Any(f => f < 0 || f >= FeatureCount) || features.Distinct().Count() < features.Length)
        {
            throw new ArgumentException(
                $"The features are {Text.Join(features)}, but they must be distinct positions from 0 to {FeatureCount - 1}.",
                nameof(features)
            );
        }
    }

    private TResult Score<TResult>(ReadOnlySpan<double> row, Func<GaussianScorer, TResult> result)
    {
        Argument.RequireRow(row.Length, FeatureCount);
        GaussianScorer scorer = _scorers.Get();
        row.CopyTo(scorer.Row);
        scorer.Score();
        TResult value = result(scorer);
        _scorers.Return(scorer);
        return value;
    }
}

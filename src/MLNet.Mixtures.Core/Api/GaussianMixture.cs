using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

/// <summary>Fits Gaussian mixtures without ML.NET. In every form of input, NaN means missing.</summary>
/// <example>
/// <code>
/// var (model, report) = GaussianMixture.Fit(rows, new MixtureOptions { NumberOfClusters = 3 });
/// double[] posteriors = model.Posteriors([47.5, 15.0, 218, 5100]);
/// int[] clusters = model.Predict(rows);
/// var (madeUp, sources) = model.SampleWithClusters(1000, seed: 1);
/// </code>
/// </example>
public static class GaussianMixture
{
    /// <summary>Fits a mixture to rows that may have weights and labels.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="options">What is left unset is chosen from the data.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the rows differ in length.</exception>
    /// <exception cref="InvalidOperationException">
    /// No row is usable, a feature is never observed, or a component collapses with the floor turned off.
    /// </exception>
    public static MixtureFit Fit(TrainingData data, MixtureOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options = Checked(options);
        using var resources = new FitResources(options);
        return new(Fitter.Fit(RawTable.OfNumbers(data.Collect(options, resources.Slabs), data.FeatureNames), options));
    }

    /// <summary>Fits a mixture to rows that are all of one length.</summary>
    /// <example>
    /// <code>
    /// MixtureReport report = GaussianMixture.Fit(rows, new MixtureOptions
    /// {
    ///     MaximumNumberOfClusters = 10,
    ///     Criterion = SelectionCriterion.Icl,
    /// }).Report;
    /// foreach (MixtureCandidate candidate in report.Candidates.Take(5))
    ///     Console.WriteLine(candidate);
    /// </code>
    /// </example>
    public static MixtureFit Fit(IEnumerable<double[]> rows, MixtureOptions? options = null) =>
        Fit(new TrainingData(rows), options);

    /// <inheritdoc cref="Fit(IEnumerable{double[]}, MixtureOptions?)"/>
    public static MixtureFit Fit(IEnumerable<float[]> rows, MixtureOptions? options = null) =>
        Fit(new TrainingData(rows), options);

    /// <summary>Fits a mixture to a matrix with a column for each feature.</summary>
    public static MixtureFit Fit(Matrix<double> rows, MixtureOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return Fit(rows.EnumerateRows().Select(row => row.AsArray() ?? row.ToArray()), options);
    }

    /// <inheritdoc cref="Fit(Matrix{double}, MixtureOptions?)"/>
    public static MixtureFit Fit(double[,] rows, MixtureOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return Fit(
            Enumerable
                .Range(0, rows.GetLength(0))
                .Select(i => Enumerable.Range(0, rows.GetLength(1)).Select(f => rows[i, f]).ToArray()),
            options
        );
    }

    /// <summary>Fits a mixture to rows of <paramref name="featureCount"/> values that lie one after another.</summary>
    public static MixtureFit Fit(ReadOnlySpan<double> values, int featureCount, MixtureOptions? options = null) =>
        FitFlat(values, featureCount, Checked(options));

    /// <inheritdoc cref="Fit(ReadOnlySpan{double}, int, MixtureOptions?)"/>
    public static MixtureFit Fit(ReadOnlySpan<float> values, int featureCount, MixtureOptions? options = null) =>
        FitFlat(values, featureCount, Checked(options));

    /// <summary>Fits an anomaly detector to rows that may have weights. They need not be free of anomalies.</summary>
    /// <exception cref="ArgumentException">An option is out of range, the rows differ in length, or they have labels.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or a feature is never observed.</exception>
    public static GaussianMixtureDetector FitDetector(TrainingData data, AnomalyOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options = (AnomalyOptions)Checked(options ?? new AnomalyOptions());
        using var resources = new FitResources(options);
        return new(new GaussianDetectorFitter(data.Collect(options, resources.Slabs), options, data.FeatureNames).Fit());
    }

    /// <summary>Fits an anomaly detector to rows that are all of one length.</summary>
    /// <example>
    /// <code>
    /// GaussianMixtureDetector detector = GaussianMixture.FitDetector(rows);
    /// bool odd = detector.IsAnomaly([47.5, 21.0, 218, 5100]);
    ///
    /// var loaded = GaussianMixtureDetector.FromJson(detector.ToJson());
    /// var transformer = mlContext.AnomalyDetection.CreateTransformer(loaded);
    /// </code>
    /// </example>
    public static GaussianMixtureDetector FitDetector(IEnumerable<double[]> rows, AnomalyOptions? options = null) =>
        FitDetector(new TrainingData(rows), options);

    private static MixtureOptions Checked(MixtureOptions? options) => (options ?? new MixtureOptions()).ValidatedCopy();

    private static MixtureFit FitFlat<T>(ReadOnlySpan<T> values, int featureCount, MixtureOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Argument.Require(
            featureCount > 0 && values.Length % featureCount == 0,
            nameof(featureCount),
            featureCount,
            $"positive and divide the number of values, {values.Length}"
        );

        using var resources = new FitResources(options);
        RowCollector<T> collector = FitResources.CollectorOf<T>(options, featureCount, resources.Slabs);
        for (int start = 0; start < values.Length; start += featureCount)
            collector.Add(values.Slice(start, featureCount));
        return new(Fitter.Fit(RawTable.OfNumbers(collector.Finish(), names: null), options));
    }
}

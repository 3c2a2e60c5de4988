using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// The rows of a fit, encoded and with weights that count rows, in two views: with every feature, and with only those
/// that the clusters are found on.
/// </summary>
internal sealed class TrainingSet
{
    private TrainingSet(TableCoding coding, EncodedRows encoded, RedundantFeatures? redundant)
    {
        (Coding, Encoded, Redundant) = (coding, encoded, redundant);
        (Rows, Layout) = redundant is null ? (All, coding.Layout) : (All.Project(redundant.Kept), new(redundant.Kept.Length));
    }

    public TableCoding Coding { get; }

    public EncodedRows Encoded { get; }

    public RedundantFeatures? Redundant { get; }

    public ITrainingRows All => Encoded.Rows;

    /// <summary>Without the redundant features.</summary>
    public ITrainingRows Rows { get; }

    /// <summary>That of <see cref="Rows"/>.</summary>
    public BlockLayout Layout { get; }

    /// <summary>What the log-likelihood of the raw values exceeds that of the encoded ones by.</summary>
    public double LogFactor => Encoded.MeanLogFactor * All.TotalWeight;

    /// <summary>The store of <see cref="Rows"/>, for trimming. A fit on a cluster refuses that before it loads a row.</summary>
    public RowStore LocalStore => ((LocalRows)Rows).Store;

    /// <exception cref="ArgumentException">A feature has a value that its block cannot take.</exception>
    public static TrainingSet Of(TableCoding coding, EncodedRows encoded, WeightKind weights, RedundantFeatures? redundant = null)
    {
        foreach (var (feature, rows) in coding.Features.Zip(encoded.Unseen))
        {
            if (rows > 0 && feature is NumberCoding { Block: { } block })
                throw KindInference.Unsupported(feature.Raw, block, $"other values in {Text.Count(rows, "row")}");
        }

        return new(coding, encoded with { Rows = encoded.Rows.Weighed(weights) }, redundant);
    }

    public TrainingSet Without(RedundantFeatures? redundant) => new(Coding, Encoded, redundant);

    /// <summary>Where a feature of <see cref="Rows"/> stands among all the features.</summary>
    public int PositionOf(int feature) => Redundant?.Kept[feature] ?? feature;

    /// <summary>The rows that a rule of trimming is cut on.</summary>
    public RowStore TrimmingSample(int seed) => Rows.Sample(Trimmer.SampleSizeFor(Layout.Width), seed);

    /// <summary>A copy without the rows that the rule leaves out, under the same memory budget.</summary>
    public TrainingSet Trim(TrimRule rule)
    {
        RowStore store = ((LocalRows)All).Store,
            kept = store.Select(rule.KeptRows(LocalStore).Select(row => new RowChoice(row)), store.Slabs);
        double share = kept.TotalWeight / All.TotalWeight;
        RowSummary summary = All.Summary with
        {
            Count = kept.Count,
            TotalWeight = kept.TotalWeight,
            TotalSquaredWeight = share * All.Summary.TotalSquaredWeight,
        };
        return new(Coding, Encoded with { Rows = new LocalRows(kept, summary) }, Redundant);
    }

    /// <summary>A mixture over all the features, as one over <see cref="Rows"/>.</summary>
    public Mixture Reduce(Mixture mixture) =>
        Redundant is null ? mixture : mixture.WithDensities(density => density.Core!.Marginal(Redundant.Kept));

    /// <summary>The inverse of <see cref="Reduce"/>.</summary>
    public Mixture Restore(Mixture mixture, Family family) => Redundant?.Restore(mixture, family.Structure.IsDense) ?? mixture;

    /// <summary>
    /// What the log-likelihood of the raw values under a restored mixture exceeds that of <see cref="Rows"/> by.
    /// </summary>
    public double Offset(Mixture restored, double logLikelihood) =>
        Redundant is null ? LogFactor : All.Pass(restored, new PassRequest(ScatterKind.None)).LogLikelihood - logLikelihood;
}

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>The rows of a fit in two views: with every feature, and with only those that the clusters are found on.</summary>
internal sealed class TrainingSet(ITrainingRows all, RedundantFeatures? redundant)
{
    public ITrainingRows All { get; } = all;

    public RedundantFeatures? Redundant { get; } = redundant;

    public ITrainingRows Rows { get; } = redundant is null ? all : all.Project(redundant.Kept);

    /// <summary>The store of <see cref="Rows"/>, for trimming. A fit on a cluster refuses that before it loads a row.</summary>
    public RowStore LocalStore => ((LocalRows)Rows).Store;

    /// <summary>Where a feature of <see cref="Rows"/> stands among all the features.</summary>
    public int PositionOf(int feature) => Redundant?.Kept[feature] ?? feature;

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
        return new(new LocalRows(kept, summary), Redundant);
    }

    /// <summary>
    /// A mixture over <see cref="Rows"/> with the redundant features put back, and how much they add to its
    /// log-likelihood.
    /// </summary>
    public (Mixture Mixture, double Offset) Restore(Mixture mixture, double logLikelihood, CovarianceStructure family)
    {
        if (Redundant is null)
            return (mixture, 0);
        mixture = Redundant.Restore(mixture, family.IsDense);
        return (mixture, All.Pass(mixture, new PassRequest(ScatterKind.None)).LogLikelihood - logLikelihood);
    }
}

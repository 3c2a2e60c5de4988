using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>What a bootstrap needs of a fit. Rows are raw, with their weights as they were given, and calls come from several threads.</summary>
/// <typeparam name="TModel">Its kind of model.</typeparam>
internal interface ISubject<TModel>
{
    TModel Model { get; }

    MixtureReport Report { get; }

    /// <summary>The model as a table's, for its names and profile.</summary>
    MixtureModel AsTable { get; }

    WeightKind WeightKind { get; }

    /// <summary>Whether the report counts every row that the fit was given.</summary>
    bool KeepsAllRows { get; }

    /// <summary>Climbs from a model to the nearest maximum for some rows. The clusters keep their order.</summary>
    (TModel Model, bool Converged) Refit(TModel start, LocalRows rows);

    /// <summary>The whole fit made afresh, as the user asked for it.</summary>
    TModel Search(LocalRows rows, int seed);

    /// <summary>Clusters × (the weight, then the mean of each feature); NaN where there is none.</summary>
    double[][] Figures(TModel model, LocalRows rows);

    IRowScores ScorerOf(TModel model);
}

using MLNet.Mixtures.Data;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>
/// Makes a fit again on other raw rows, whose weights are as they were given. Calls come from several threads.
/// </summary>
internal interface IRefitter
{
    /// <summary>Climbs from a model to the nearest maximum for some rows. The clusters keep their order.</summary>
    (FittedMixture Model, bool Converged) Refit(FittedMixture start, LocalRows rows);

    /// <summary>The whole fit made afresh, as the user asked for it.</summary>
    FittedMixture Search(LocalRows rows, int seed);
}

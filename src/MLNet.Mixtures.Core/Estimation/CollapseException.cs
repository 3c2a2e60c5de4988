using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// A covariance became singular with the floor turned off. Callers see it as an
/// <see cref="InvalidOperationException"/>.
/// </summary>
internal sealed class CollapseException(int component)
    : InvalidOperationException(
        $"{Text.Cluster(component)} collapsed: its rows have no spread in some direction, so its covariance is singular. "
            + "Set Regularization above 0 (the default is 1e-6), ask for fewer clusters, or remove constant and repeated columns."
    );

using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A least variance for each feature, F. A covariance is raised only in the directions where it falls below F.
/// That is the most likely covariance with Σ ⪰ F, so EM stays monotone, and a sound estimate is not changed at all.
/// </summary>
internal sealed class VarianceFloor
{
    /// <summary>
    /// So low that it changes no sound estimate, as in scikit-learn, but relative to each feature's own variance.
    /// </summary>
    public const double DefaultRegularization = 1e-6;

    /// <summary>With no regularization a floor this low remains, to tell a collapse from rounding error.</summary>
    private const double Collapse = 1e-20;

    /// <summary>Correlations nearer to one than this are lost in double precision, whatever the floor.</summary>
    private const double Conditioning = 1e-12;

    /// <summary>
    /// A variance within this factor of the floor counts as resting on it, so that rounding or extrapolation cannot
    /// hide that.
    /// </summary>
    private const double Near = 1.25;

    private readonly double[] _variances;
    private readonly double _least;

    /// <param name="scales">A standard deviation for each feature.</param>
    /// <param name="regularization">The floor as a share of each squared scale; 0 for none.</param>
    /// <param name="rounding">Variances that the floor is at least as high as, unless it is off.</param>
    public VarianceFloor(double[] scales, double regularization, double[]? rounding = null)
    {
        IsOff = regularization == 0;
        _variances =
        [
            .. scales.Select(
                (scale, f) => Math.Max(Math.Max(regularization, Collapse) * scale * scale, IsOff ? 0 : rounding?[f] ?? 0)
            ),
        ];
        _least = _variances.DefaultIfEmpty().Min();
    }

    /// <summary>Whether a covariance that reaches the floor is an error.</summary>
    public bool IsOff { get; }

    public double this[int feature] => _variances[feature];

    /// <summary>The features in which rows with these variances are as good as copies of one value.</summary>
    public int[] FeaturesCovering(double[] variances) =>
        [.. Enumerable.Range(0, variances.Length).Where(f => variances[f] <= _variances[f])];

    /// <param name="spread">A symmetric matrix, which is not changed.</param>
    /// <param name="spherical">Use the least of the floors for every feature, so that a sphere stays one.</param>
    public CovarianceMatrix Raise(SquareMatrix spread, bool spherical = false)
    {
        int size = spread.Size;
        var floors = new double[size];
        for (int f = 0; f < size; f++)
            floors[f] = spherical ? _least : Math.Max(_variances[f], spread.IsDiagonal ? 0 : Conditioning * spread[f, f]);

        if (CovarianceMatrix.TryCreate(spread) is { } sound && IsWellAbove(sound, floors))
            return sound;

        spread = spread.Copy(spread.IsDiagonal);
        int raised = spread.IsDiagonal ? RaiseVariances(spread, floors) : RaiseDirections(spread, floors);
        return CovarianceMatrix.Create(spread).Floored(raised);
    }

    private static int RaiseVariances(SquareMatrix spread, double[] floors)
    {
        int raised = 0;
        for (int f = 0; f < floors.Length; f++)
        {
            raised += spread[f, f] < Near * floors[f] ? 1 : 0;
            spread[f, f] = Math.Max(spread[f, f], floors[f]);
        }

        return raised;
    }

    /// <summary>
    /// Whitened by Σ + F, the floor's eigenvalues m lie between 0 and 1, so they are accurate however far apart the
    /// scales are. Σ has 1 − m in the same directions, and is short by 2m − 1 where that is positive.
    /// </summary>
    private static int RaiseDirections(SquareMatrix spread, double[] floors)
    {
        SquareMatrix floor = SquareMatrix.OfDiagonal(floors).Copy(diagonal: false);
        if (CovarianceMatrix.TryCreate(SquareMatrix.Combine([spread, floor], [1, 1])) is not { } both)
        {
            // A mean that has just moved a vast distance leaves correlations that are only rounding error.
            spread.Copy(diagonal: true).Copy(diagonal: false).Values.CopyTo(spread.Values, 0);
            return RaiseVariances(spread, floors);
        }

        var (shares, axes) = Factorizations.Eigen(floor.Transform(both.Whitening));
        int raised = 0;
        for (int i = shares.Length - 1; i >= 0 && shares[i] > 1 / (1 + Near); i--, raised++)
            spread.AddOuterProduct(Math.Max(0, 2 * shares[i] - 1), both.Root.Times(axes.Row(i)));
        return raised;
    }

    /// <summary>A cheap sufficient test: trace(Σ⁻¹ F) bounds the largest eigenvalue of Σ⁻¹ F.</summary>
    private static bool IsWellAbove(CovarianceMatrix covariance, double[] floors)
    {
        double trace = 0;
        for (int a = 0; a < floors.Length; a++)
        {
            for (int b = covariance.IsDiagonal ? a : 0; b <= a; b++)
                trace += covariance.Whitening[a, b] * covariance.Whitening[a, b] * floors[b];
        }

        return trace < 1 / Near;
    }
}

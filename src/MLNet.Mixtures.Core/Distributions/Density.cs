using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// One component's distribution, without its weight: a product of blocks, or a single one. It is immutable. Passes call it
/// once for each tile, never for each row.
/// </summary>
internal abstract class Density
{
    public abstract int FeatureCount { get; }

    /// <summary>Its block over the joint features; null if there are none.</summary>
    public abstract JointDensity? Joint { get; }

    /// <summary>The centre and scale matrix of that block.</summary>
    public abstract Gaussian? Core { get; }

    /// <summary>The degrees of freedom of that block; null unless it has heavy tails.</summary>
    public virtual double? Freedom => null;

    public virtual IndependentParameters Independent => IndependentParameters.None;

    /// <summary>The log of the density at its centre.</summary>
    public abstract double LogPeak { get; }

    /// <summary>The number of directions in which a floor, and not the rows, sets the spread.</summary>
    public abstract int FlooredDirections { get; }

    /// <summary>The size of the terms that add up to a log-density. They may cancel, so rounding error follows it.</summary>
    public abstract double TermSize { get; }

    /// <summary>For each feature, the inverse of its variance given all the others.</summary>
    public abstract double[] Precisions { get; }

    /// <summary>The length of a move from this density to another of its form.</summary>
    public abstract int CoordinateCount { get; }

    /// <summary>The product of some blocks.</summary>
    /// <param name="core">Null if there are no joint features.</param>
    /// <param name="freedom">Null for a Gaussian.</param>
    /// <param name="independent">The other features.</param>
    public static Density Of(Gaussian? core, double? freedom, IndependentParameters independent) =>
        Of(core is null ? null : Blocks.Joint(freedom is not null).About(core, freedom), independent);

    /// <summary>A product of one block is that block.</summary>
    public static Density Of(JointDensity? joint, IndependentParameters independent) =>
        independent.Layout.HasIndependent ? new ProductDensity(joint, independent) : joint!;

    /// <summary>The inverse of <see cref="ToArrays"/>, for arrays that this program made. They are taken over.</summary>
    /// <param name="arrays">The parameters.</param>
    /// <param name="layout">Null if there are only joint features.</param>
    /// <param name="known">A density whose factorisation is reused if it has the same covariance.</param>
    public static Density FromArrays(double[][] arrays, BlockLayout? layout, Density? known) =>
        Of(
            arrays.Length > 2 ? Gaussian.FromParameters(arrays[2..], known?.Core) : null,
            arrays[1] is [double freedom] ? freedom : null,
            layout is null ? IndependentParameters.None : new(layout, arrays[0])
        );

    /// <summary>All that is needed to make this density again on another machine.</summary>
    public double[][] ToArrays() => [Independent.Values, Freedom is { } freedom ? [freedom] : [], .. Core?.Parameters() ?? []];

    /// <summary>Whether it has the same parameters, to the bit.</summary>
    public abstract bool IsSameAs(Density other);

    /// <summary>Whether it has parameters of the same kinds and number, so that a move leads there.</summary>
    public abstract bool HasFormOf(Density other);

    public abstract double Variance(int feature);

    /// <summary>The squared distance of another's centre, in units of this one's spread.</summary>
    public abstract double DistanceSquaredTo(Density other);

    /// <summary>
    /// Writes the log-density of each row of a tile, over the features that it has, with <paramref name="logPeak"/>
    /// in place of <see cref="LogPeak"/>.
    /// </summary>
    public abstract void LogDensities(TileWorkspace workspace, double logPeak, Span<double> result);

    /// <summary>Writes −distance² / 2 for each row of a tile, over the features that it has.</summary>
    public abstract void Closeness(TileWorkspace workspace, Span<double> result);

    /// <summary>The number of sums that <see cref="Gather"/> adds to. Their layout is the density's own.</summary>
    public abstract int SumCount(ScatterKind kind);

    /// <summary>Adds the rows of a tile to the sufficient statistics, each by its share.</summary>
    public abstract void Gather(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums);

    /// <summary>What sums that were gathered under this density say of their rows, which have that total share.</summary>
    public abstract Moments MomentsOf(double support, ScatterKind kind, ReadOnlySpan<double> sums);

    /// <summary>The log-density that a row is expected to lose when noise of this covariance is added to it.</summary>
    public abstract double CostOf(SquareMatrix noise);

    /// <summary>Adds what noise of this covariance, in rows of this total weight, is expected to add to the sums.</summary>
    public abstract void AddNoise(SquareMatrix noise, double weight, ScatterKind kind, Span<double> sums);

    /// <summary>
    /// Writes <paramref name="scale"/> times the move to another density of this form. Any vector is a move that leads
    /// to a valid density, and length is measured in Fisher information, so the features' units do not matter.
    /// </summary>
    public abstract void MoveTo(Density other, double scale, Span<double> move);

    /// <summary>Where <paramref name="scale"/> times a move leads, as moments for an M-step to bring back to its family.</summary>
    public abstract Moments Follow(ReadOnlySpan<double> move, double scale, double support);
}

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// The family of one feature that is independent of all others within a component. Its parameters and its sufficient
/// statistics are both runs of <see cref="Size"/> numbers, and statistics merge by addition.
/// </summary>
internal abstract class Margin
{
    public abstract int Size { get; }

    /// <summary>The number of free parameters.</summary>
    public abstract int Freedom { get; }

    /// <summary>Whether numbers from outside are parameters.</summary>
    public abstract bool Allows(double[] parameters);

    /// <summary>The parameters that fit the statistics of rows of some total weight.</summary>
    public abstract void Estimate(ReadOnlySpan<double> sums, double support, Span<double> parameters);

    /// <summary>The inverse of <see cref="Estimate"/>.</summary>
    public abstract void Expect(ReadOnlySpan<double> parameters, double support, Span<double> sums);

    /// <summary>The statistics of one row in which the feature is observed.</summary>
    public virtual void ExpectOne(ReadOnlySpan<double> parameters, Span<double> sums) => Expect(parameters, 1, sums);

    /// <summary>The sum of the log-densities of the rows that have these statistics.</summary>
    public abstract double LogLikelihood(ReadOnlySpan<double> sums, ReadOnlySpan<double> parameters);

    /// <summary>Writes what the log-density of a row is worked out from.</summary>
    public abstract void Tabulate(ReadOnlySpan<double> parameters, Span<double> table);

    /// <summary>Writes the move between two sets of parameters, whose length is measured in Fisher information.</summary>
    public abstract void Move(ReadOnlySpan<double> from, ReadOnlySpan<double> to, Span<double> move);

    /// <summary>Writes where a multiple of a move leads.</summary>
    public abstract void Follow(ReadOnlySpan<double> from, ReadOnlySpan<double> move, double scale, Span<double> to);
}

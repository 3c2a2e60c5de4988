using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A block whose features are independent of all others within a component, so a missing value is simply left out. Each
/// feature has a run of parameters and a run of sufficient statistics, which merge by addition. It also has a table as
/// long as the statistics, which holds whatever makes its log-density quick to find.
/// </summary>
internal abstract class IndependentBlock : Block
{
    /// <summary>The kind of feature whose raw values it takes as they are, if there is one.</summary>
    public virtual FeatureKind? Kind => null;

    /// <summary>The values that it can take, as in "whole numbers from 0".</summary>
    public virtual string Support => "finite numbers";

    /// <summary>Whether a finite value is one of those.</summary>
    public virtual bool Supports(double value) => true;

    /// <summary>A feature's numbers of parameters, of statistics, and of parameters that are free.</summary>
    public abstract (int Parameters, int Statistics, int Free) Sizes(int levels);

    /// <summary>What parameters are, for the message about a saved model whose own are not <see cref="AreValid"/>.</summary>
    public abstract string Describe(BlockFeature feature);

    public abstract bool AreValid(double[] parameters);

    /// <summary>
    /// The M-step: the likeliest parameters for rows with these statistics and this total weight, which may be none.
    /// </summary>
    public abstract void Estimate(BlockFeature feature, ReadOnlySpan<double> sums, double support, Span<double> parameters);

    /// <summary>The inverse of <see cref="Estimate"/>.</summary>
    public abstract void Expect(ReadOnlySpan<double> parameters, double support, Span<double> sums);

    /// <summary>
    /// The prior: the statistics that each component gets besides its rows', from the parameters of all the rows.
    /// </summary>
    public virtual void PriorRow(ReadOnlySpan<double> parameters, Span<double> sums) => Expect(parameters, 1, sums);

    /// <summary>The sum of the log-densities of the rows that have these statistics.</summary>
    public abstract double LogLikelihood(ReadOnlySpan<double> sums, ReadOnlySpan<double> parameters);

    /// <summary>Adds the same for all its features to a total. The statistics are those of the whole layout.</summary>
    public virtual double AddLogLikelihoods(
        BlockFeature[] features,
        double[] sums,
        IndependentParameters parameters,
        double total
    )
    {
        foreach (BlockFeature feature in features)
            total += parameters.LogLikelihood(sums, feature);
        return total;
    }

    /// <summary>Writes the move between two sets of parameters, whose length is measured in Fisher information.</summary>
    public abstract void Move(ReadOnlySpan<double> from, ReadOnlySpan<double> to, Span<double> move);

    /// <summary>Writes where a multiple of a move leads. Any move must lead to valid parameters.</summary>
    public abstract void Follow(ReadOnlySpan<double> from, ReadOnlySpan<double> move, double scale, Span<double> to);

    /// <summary>Bhattacharyya's distance. While that is small, it is an eighth of the squared length of a move.</summary>
    public virtual double Distance(ReadOnlySpan<double> one, ReadOnlySpan<double> other) =>
        Math.Min(EighthOfMove(one, other), EighthOfMove(other, one));

    /// <summary>Moves parameters towards the value of a row that a component is to start from.</summary>
    public abstract void Seed(double value, Span<double> parameters);

    public abstract void Tabulate(ReadOnlySpan<double> parameters, Span<double> table);

    /// <summary>Changes a table so that it gives what seeding takes for −distance² / 2, in place of the log-density.</summary>
    public abstract void ToCloseness(Span<double> table);

    public abstract double LogDensity(ReadOnlySpan<double> table, double value);

    /// <summary>The greatest <see cref="LogDensity"/>.</summary>
    public abstract double LogPeak(ReadOnlySpan<double> table);

    /// <summary>The mean of −<see cref="LogDensity"/>.</summary>
    public abstract double Entropy(ReadOnlySpan<double> parameters);

    public abstract Univariate DistributionOf(ReadOnlySpan<double> parameters);

    /// <summary>Adds each row's log-density of the features that it has. The table is that of the whole layout.</summary>
    public abstract void AddLogDensities(TileWorkspace workspace, BlockFeature[] features, double[] table, Span<double> result);

    /// <summary>Adds each row to the statistics of the whole layout, by its share.</summary>
    public abstract void Gather(TileWorkspace workspace, BlockFeature[] features, ReadOnlySpan<double> shares, Span<double> sums);

    /// <summary>Adds the log-density of one value under each component.</summary>
    /// <param name="tables">The feature's table in each component: slot by slot, a value for each.</param>
    /// <param name="value">It is not missing.</param>
    /// <param name="terms">One for each component.</param>
    public abstract void AddLogDensities(ReadOnlySpan<double> tables, double value, Span<double> terms);

    /// <summary>A feature's log-density as ONNX nodes: components × rows × 1.</summary>
    /// <param name="values">Rows × 1; or, for a feature with levels, rows × levels with 1 where a row has one.</param>
    /// <param name="parameters">The feature's, in each component.</param>
    public abstract OnnxValue Export(OnnxValue values, double[][] parameters);

    /// <summary><see cref="Supports"/> as ONNX nodes: 1 or 0 for each value. Null if every value is supported.</summary>
    public virtual OnnxValue? ExportSupport(OnnxValue values) => null;

    protected double EighthOfMove(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        var move = new double[from.Length];
        Move(from, to, move);
        return Vectors.Dot(move, move) / 8;
    }
}

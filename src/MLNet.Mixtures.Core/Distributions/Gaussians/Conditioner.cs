namespace MLNet.Mixtures.Distributions;

/// <summary>
/// The distribution of a Gaussian's missing features m given its observed ones, which has a covariance C. The density
/// of the observed features alone is the whole density at the row completed with the conditional mean, times √|2πC|.
/// An instance is prepared for one Gaussian and one pattern of missing values at a time, and serves one thread.
/// </summary>
internal abstract class Conditioner
{
    /// <summary>log √|2πC|.</summary>
    public double LogVolume { get; protected set; }

    /// <summary>What the missing features would be expected to add to −log density.</summary>
    public double Entropy => LogVolume + 0.5 * Missing.Length;

    protected int[] Missing { get; set; } = [];

    /// <summary>The positions of the NaN values.</summary>
    public static int[] MissingIn(ReadOnlySpan<double> row)
    {
        List<int> missing = [];
        for (int f = 0; f < row.Length; f++)
        {
            if (double.IsNaN(row[f]))
                missing.Add(f);
        }

        return [.. missing];
    }

    /// <summary>The inverse of an observed feature's variance given the other observed features.</summary>
    public abstract double ObservedPrecision(int feature);

    /// <summary>
    /// Overwrites the missing features of <paramref name="rows"/> rows with their conditional means.
    /// Feature f of row i is at <c>values[f × stride + i]</c>.
    /// </summary>
    public abstract void Complete(Span<double> values, int stride, int rows);

    /// <summary>Adds share × C to a scatter over all the features: its diagonal, or the lower triangle of d × d entries.</summary>
    public abstract void AddUncertainty(double share, bool diagonal, Span<double> scatter);

    /// <summary>A copy of one row with its missing values at their conditional means.</summary>
    public double[] Complete(ReadOnlySpan<double> row)
    {
        double[] completed = [.. row];
        Complete(completed, stride: 1, rows: 1);
        return completed;
    }

    /// <summary>The distribution of the row's missing features.</summary>
    public Gaussian Conditional(ReadOnlySpan<double> row)
    {
        double[] completed = Complete(row);
        return About(Array.ConvertAll(Missing, f => completed[f]));
    }

    /// <summary>A Gaussian with covariance C.</summary>
    protected abstract Gaussian About(double[] mean);
}

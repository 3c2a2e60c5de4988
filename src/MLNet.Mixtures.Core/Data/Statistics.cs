using System.Runtime.CompilerServices;

namespace MLNet.Mixtures;

/// <summary>The result of a pass. It is one flat array, so that results merge by addition and travel as they are.</summary>
internal sealed class Statistics
{
    private readonly int _stride;

    public Statistics(Mixture mixture, PassRequest request)
    {
        Mixture = mixture;
        Request = request;
        int features = mixture.FeatureCount;
        _stride =
            1
            + request.Scatter switch
            {
                ScatterKind.None => 0,
                ScatterKind.Diagonal => 2 * features,
                _ => features + features * features,
            };
        Components = request.Component is { } only ? only..(only + 1) : 0..mixture.Count;
        Values = new double[checked(1 + (Components.End.Value - Components.Start.Value) * _stride)];
    }

    /// <summary>The parameters that the pass was made with.</summary>
    public Mixture Mixture { get; }

    public PassRequest Request { get; }

    /// <summary>The components that moments were gathered for.</summary>
    public Range Components { get; }

    /// <summary>
    /// The log-likelihood, then a slot for each component: Σ t, Σ t c and Σ t c cᵀ (its diagonal, or the lower
    /// triangle of d × d entries), where t is the row's weight times its posterior and c = y − μ.
    /// </summary>
    public double[] Values { get; }

    /// <summary>Σ weight × log Σ p φ, with the proportions as they were given.</summary>
    public double LogLikelihood => Values[0];

    /// <summary>Σ t: how many rows the component accounts for.</summary>
    public double Support(int component) => Slot(Values, component)[0];

    /// <summary>A component's part of an array that is laid out like <see cref="Values"/>.</summary>
    public Span<double> Slot(Span<double> values, int component) =>
        values.Slice(1 + (component - Components.Start.Value) * _stride, _stride);

    public void Add(ReadOnlySpan<double> values) => Vectors.AddScaled(Values, 1, values);

    /// <summary>Adds factor × matrix to a component's Σ t c cᵀ, as far as that was gathered.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddScatter(int component, double factor, SquareMatrix matrix)
    {
        int features = Mixture.FeatureCount;
        Span<double> scatter = Slot(Values, component)[(1 + features)..];
        if (scatter.Length == matrix.Values.Length)
        {
            Vectors.AddScaled(scatter, factor, matrix.Values);
            return;
        }

        for (int f = 0, step = scatter.Length == features ? 1 : features + 1; f < features; f++)
            scatter[f * step] += factor * matrix[f, f];
    }

    /// <summary>The weighted mean and covariance of a component's rows. It must have some support.</summary>
    [MethodImpl(Jit.Hot)]
    public MatrixMoments MomentsOf(int component)
    {
        int features = Mixture.FeatureCount;
        ReadOnlySpan<double> slot = Slot(Values, component);
        double support = slot[0];
        var shift = new double[features];
        var spread = new SquareMatrix(features, [.. slot[(1 + features)..]]);
        for (int a = 0; a < features; a++)
        {
            shift[a] = slot[1 + a] / support;
            for (int b = spread.IsDiagonal ? a : 0; b <= a; b++)
                spread[a, b] = spread[b, a] = spread[a, b] / support - shift[a] * shift[b];
        }

        return new(support, Vectors.Offset(Mixture[component].Mean, 1, shift), spread);
    }
}

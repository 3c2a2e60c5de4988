using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>The result of a pass. It is one flat array, so that results merge by addition and travel as they are.</summary>
internal sealed class Statistics
{
    /// <summary>Where each slot starts, and then where the last one ends.</summary>
    private readonly int[] _starts;

    public Statistics(Mixture mixture, PassRequest request)
    {
        Mixture = mixture;
        Request = request;
        Components = request.Components ?? 0..mixture.Count;
        _starts = new int[Components.End.Value - Components.Start.Value + 1];
        _starts[0] = 1;
        for (int i = 1; i < _starts.Length; i++)
            _starts[i] = checked(_starts[i - 1] + 1 + mixture[Components.Start.Value + i - 1].Density.SumCount(request.Scatter));
        Values = new double[_starts[^1]];
    }

    /// <summary>The parameters that the pass was made with.</summary>
    public Mixture Mixture { get; }

    public PassRequest Request { get; }

    /// <summary>The components that moments were gathered for.</summary>
    public Range Components { get; }

    /// <summary>The log-likelihood, then a slot for each component: its support, and the sums that its density gathers.</summary>
    public double[] Values { get; }

    /// <summary>Σ weight × log Σ p φ, with the proportions as they were given.</summary>
    public double LogLikelihood => Values[0];

    /// <summary>Σ weight × posterior: how many rows the component accounts for.</summary>
    public double Support(int component) => Slot(Values, component)[0];

    /// <summary>A component's part of an array that is laid out like <see cref="Values"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public Span<double> Slot(Span<double> values, int component)
    {
        int i = component - Components.Start.Value;
        return values[_starts[i].._starts[i + 1]];
    }

    public void Add(ReadOnlySpan<double> values) => Vectors.AddScaled(Values, 1, values);

    /// <inheritdoc cref="Density.AddNoise"/>
    public void AddNoise(int component, SquareMatrix noise, double weight) =>
        Mixture[component].Density.AddNoise(noise, weight, Request.Scatter, Slot(Values, component)[1..]);

    /// <summary>The moments of a component's rows. It must have some support.</summary>
    public Moments MomentsOf(int component) =>
        Mixture[component].Density.MomentsOf(Support(component), Request.Scatter, Slot(Values, component)[1..]);

    /// <inheritdoc cref="MatrixMoments.Of(Moments)"/>
    public MatrixMoments MatrixMomentsOf(int component) => MatrixMoments.Of(MomentsOf(component));
}

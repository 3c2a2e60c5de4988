using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Distributions;

/// <summary>The independent features of all a mixture's components, laid out to score a single row.</summary>
internal sealed class IndependentPanel(IndependentParameters[] components)
{
    private readonly BlockFeature[] _features = components[0].Layout.Features;

    /// <summary>Slot by slot of <see cref="IndependentParameters.Table"/>, a value for each component.</summary>
    private readonly double[] _tables =
    [
        .. Enumerable
            .Range(0, components[0].Layout.SumLength * components.Length)
            .Select(i => components[i % components.Length].Table[i / components.Length]),
    ];

    /// <summary>Adds each component's log-density of an encoded row's independent features.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddLogDensities(ReadOnlySpan<double> row, Span<double> terms)
    {
        foreach (BlockFeature feature in _features)
        {
            if (row[feature.Line] != BlockFeature.Missing)
                feature.Block.AddLogDensities(_tables.AsSpan(feature.Sums.Start.Value * terms.Length), row[feature.Line], terms);
        }
    }
}

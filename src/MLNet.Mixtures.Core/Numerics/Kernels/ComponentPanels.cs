namespace MLNet.Mixtures.Numerics;

/// <summary>One component's parameters, as the kernels take them.</summary>
internal readonly record struct PanelComponent(double LogPeakTerm, double[] Mean, SquareMatrix Whitening);

/// <summary>
/// A mixture's parameters in the order that <see cref="RowKernel{T}"/> reads them. A panel serves one vector's worth
/// of components, and each entry below is one such vector. It starts with log(weight × peak density). A diagonal panel
/// goes on with the mean and whitening of each feature. A full panel has the means, then the whitening matrix in
/// bands of four rows, column by column, padded with zeros to an even number of columns.
/// </summary>
internal sealed class ComponentPanels
{
    public ComponentPanels(IReadOnlyList<PanelComponent> mixture, int width)
    {
        Width = width;
        FeatureCount = mixture[0].Mean.Length;
        PaddedCount = (mixture.Count + width - 1) / width * width;
        IsDiagonal = mixture.All(component => component.Whitening.IsDiagonal);

        int entries = Entries(mixture[0]).Count();
        Values = new AlignedBuffer(checked(entries * PaddedCount));
        for (int j = 0; j < PaddedCount; j++)
        {
            int position = j / width * width * entries + j % width;
            foreach (
                double entry in Entries(
                    j < mixture.Count ? mixture[j] : mixture[0] with { LogPeakTerm = double.NegativeInfinity }
                )
            )
            {
                Values.Span[position] = entry;
                position += width;
            }
        }
    }

    public int Width { get; }

    public int FeatureCount { get; }

    /// <summary>The number of components, rounded up to whole vectors with components of no weight.</summary>
    public int PaddedCount { get; }

    public bool IsDiagonal { get; }

    public AlignedBuffer Values { get; }

    public int ScratchLength => IsDiagonal ? 0 : (FeatureCount + 1) * Width;

    private IEnumerable<double> Entries(PanelComponent component)
    {
        yield return component.LogPeakTerm;
        SquareMatrix whitening = component.Whitening;
        for (int f = 0; f < FeatureCount; f++)
        {
            yield return component.Mean[f];
            if (IsDiagonal)
                yield return whitening[f, f];
        }

        for (int start = 0; start < FeatureCount && !IsDiagonal; start += 4)
        {
            for (int column = 0; column < Math.Min(start + 4, FeatureCount + FeatureCount % 2); column++)
            {
                for (int row = start; row < start + 4; row++)
                    yield return row < FeatureCount && column < FeatureCount ? whitening[row, column] : 0;
            }
        }
    }
}

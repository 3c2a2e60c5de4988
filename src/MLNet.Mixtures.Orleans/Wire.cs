namespace MLNet.Mixtures;

/// <summary>Parameters and results as runs of numbers, cut into pieces that Orleans will carry.</summary>
internal static class Wire
{
    /// <summary>Under 5 MB when serialised. Orleans drops a message over 100 MiB, and a host may allow less.</summary>
    public const int PieceLength = 1 << 19;

    /// <summary>The piece of a run that starts at an offset.</summary>
    public static Piece PieceOf(IEnumerable<double[]> run, int offset)
    {
        int length = run.Sum(part => part.Length),
            start = 0;
        var values = new double[Math.Min(PieceLength, length - offset)];
        foreach (double[] part in run)
        {
            var (from, to) = (Math.Max(start, offset), Math.Min(start + part.Length, offset + values.Length));
            if (from < to)
                part.AsSpan(from - start, to - from).CopyTo(values.AsSpan(from - offset));
            start += part.Length;
        }

        return new(offset, length, values);
    }

    /// <summary>For each component: its weight, the lengths of its mean and covariance, and then those.</summary>
    public static double[][] RunOf(Mixture mixture) =>
        [
            .. from component in mixture
            let covariance = component.Covariance.Matrix.Values
            from part in new[] { [component.Weight, component.Mean.Length, covariance.Length], component.Mean, covariance }
            select part,
        ];

    /// <summary>
    /// The mixture in a run. A covariance that is the same as in <paramref name="previous"/> is not factored again.
    /// </summary>
    public static Mixture MixtureOf(ReadOnlySpan<double> run, Mixture? previous)
    {
        List<Component> components = [];
        while (!run.IsEmpty)
        {
            var (features, entries) = ((int)run[1], (int)run[2]);
            ReadOnlySpan<double> values = run.Slice(3 + features, entries);
            CovarianceMatrix? known = previous?.ElementAtOrDefault(components.Count)?.Covariance;
            CovarianceMatrix covariance =
                known?.Size == features && values.SequenceEqual(known.Matrix.Values)
                    ? known
                    : CovarianceMatrix.Create(new SquareMatrix(features, [.. values]));
            components.Add(new(run[0], [.. run.Slice(3, features)], covariance));
            run = run[(3 + features + entries)..];
        }

        return new(components);
    }
}

using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// An immutable Σ = Λᵀ Λ + Ψ, with a row of Λ for each of q factors and a diagonal Ψ. Everything here goes through the
/// q × q core I + Λ Ψ⁻¹ Λᵀ = L Lᵀ, and takes time and memory that are linear in the number of features.
/// </summary>
internal sealed class FactorCovariance(WideMatrix loadings, CovarianceMatrix noise)
{
    private Derived? _derived;

    /// <summary>Λ.</summary>
    public WideMatrix Loadings { get; } = loadings;

    /// <summary>Ψ.</summary>
    public CovarianceMatrix Noise { get; } = noise;

    public CovarianceMatrix Core => Factored.Core;

    /// <summary>P = L⁻¹ Λ Ψ⁻¹, with which Σ⁻¹ = Ψ⁻¹ − Pᵀ P.</summary>
    public WideMatrix Projection => Factored.Projection;

    /// <summary>The diagonal of Σ.</summary>
    public double[] Variances => field ??= Vectors.Offset(Noise.Matrix.Values, 1, Loadings.ColumnSquares());

    /// <summary>The diagonal of Σ⁻¹, which cannot truly be below the inverse of a variance.</summary>
    public double[] Precisions =>
        field ??= [
            .. Projection
                .ColumnSquares()
                .Select((explained, f) => Math.Max(1 / Noise.Matrix.Values[f] - explained, 1 / Variances[f])),
        ];

    public int Factors => Loadings.Rows;

    public double LogPeak => Noise.LogPeak - 0.5 * Core.LogDeterminant;

    /// <summary>An M-step makes many covariances that it never factors. Threads that race compute the same values.</summary>
    private Derived Factored => _derived ??= Factor();

    /// <summary>(L + I)⁻¹, which gives Σ the root R = Ψ^½ + Λᵀ (L + I)⁻¹ Λ Ψ^−½.</summary>
    private WideMatrix RootCore => WideMatrix.Of(Factorizations.InvertLower(PlusIdentity(Core.Root)));

    public static SquareMatrix PlusIdentity(SquareMatrix matrix)
    {
        SquareMatrix sum = matrix.Copy(matrix.IsDiagonal);
        for (int k = 0; k < sum.Size; k++)
            sum[k, k]++;
        return sum;
    }

    /// <summary>R⁻¹ v for each row v.</summary>
    public WideMatrix Whiten(WideMatrix rows) => rows.Plus(-1, rows.Dots(Projection) * RootCore * Loadings) * Noise.Whitening;

    /// <summary>R v for each row v.</summary>
    public WideMatrix Colour(WideMatrix rows) =>
        (rows * Noise.Root).Plus(1, (rows * Noise.Whitening).Dots(Loadings).Dots(RootCore) * Loadings);

    /// <summary>The trace of Σ⁻¹ × other, for a symmetric matrix.</summary>
    public double TraceOfRatio(SquareMatrix other) =>
        other.IsDiagonal
            ? Vectors.Dot(Precisions, other.Values)
            : Noise.TraceOfRatio(other) - Vectors.Dot((Projection * other).Values, Projection.Values);

    /// <summary>The most that the trace can be, for a matrix with this diagonal that is at least rootᵀ × root.</summary>
    public double TraceOfRatio(WideMatrix root, double[] diagonal)
    {
        double[] explained = root.Dots(Projection).Values;
        return Vectors.Dot(diagonal, Noise.Precision.Values) - Vectors.Dot(explained, explained);
    }

    /// <summary>Σ itself, or its diagonal.</summary>
    public SquareMatrix ToMatrix(bool diagonal)
    {
        if (diagonal)
            return SquareMatrix.OfDiagonal(Variances);

        SquareMatrix matrix = Loadings.OuterSquare();
        for (int f = 0; f < matrix.Size; f++)
            matrix[f, f] = Variances[f];
        return matrix;
    }

    /// <summary>
    /// The same covariance, with the factors turned to lie as near as they can to earlier ones (Procrustes). Only then
    /// do the moves of successive cycles line up for extrapolation.
    /// </summary>
    public FactorCovariance TurnedTo(FactorCovariance earlier)
    {
        WideMatrix agreement = (earlier.Loadings * earlier.Noise.Precision).Dots(Loadings);
        return new(Factorizations.NearestRotation(agreement.AsSquare()) * Loadings, Noise);
    }

    public bool IsSameAs(FactorCovariance other) =>
        this == other
        || (
            Loadings.Values.AsSpan().SequenceEqual(other.Loadings.Values)
            && Noise.Matrix.Values.AsSpan().SequenceEqual(other.Noise.Matrix.Values)
        );

    private Derived Factor()
    {
        WideMatrix whitened = Loadings * Noise.Whitening;
        var core = CovarianceMatrix.Create(PlusIdentity(whitened.Dots(whitened).AsSquare()));
        return new(core, core.Whitening * (whitened * Noise.Whitening));
    }

    private sealed record Derived(CovarianceMatrix Core, WideMatrix Projection);
}

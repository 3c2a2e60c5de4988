namespace MLNet.Mixtures.Distributions;

/// <summary>How one factor of Σ = volume × axesᵀ shape axes differs between components.</summary>
internal enum Sharing
{
    Identity,
    Equal,
    Variable,
}

/// <summary>One of the fourteen structures of Celeux and Govaert, taken apart into volume, shape and orientation.</summary>
internal sealed record MatrixStructure(CovarianceType Type, string Code) : CovarianceStructure(Type)
{
    /// <summary>In the order of <see cref="CovarianceType"/>.</summary>
    public static IReadOnlyList<MatrixStructure> All { get; } =
    [
        .. "VVV EEE VVI VII EEI EII VEI EVI VEE EVE VVE EEV VEV EVV"
            .Split(' ')
            .Select((code, type) => new MatrixStructure((CovarianceType)type, code)),
    ];

    public Sharing Volume => Letter(0);

    public Sharing Shape => Letter(1);

    public Sharing Orientation => Letter(2);

    public bool IsDiagonal => Orientation == Sharing.Identity;

    public override bool IsSeparable => !Code.Contains('E', StringComparison.Ordinal);

    public override bool IsTied => !Code.Contains('V', StringComparison.Ordinal);

    public override bool IsSpherical => Shape == Sharing.Identity;

    public override int CyclesToSettle => 4;

    /// <summary>A sphere does, and so do axes that are not shared as the shape is.</summary>
    public override bool DependsOnUnits => IsSpherical || (!IsDiagonal && Orientation != Shape);

    public override ScatterKind Scatter => IsDiagonal ? ScatterKind.Diagonal : ScatterKind.Full;

    public static MatrixStructure Of(CovarianceType type) => All[(int)type];

    public override long RowWork(int features) => IsDiagonal ? 5L * features : (long)features * (features + 4);

    /// <summary>
    /// Factorisations and allocations run far slower than the kernels, so they are counted at a multiple. Axes that are
    /// not shared as the shape is take an eigenproblem, which is eight times as slow again.
    /// </summary>
    public override long StepWork(int features) =>
        IsDiagonal ? 1000L * features : (long)features * features * (400 + 12 * features) * (Orientation == Shape ? 1 : 8);

    public override long CovarianceParameters(int components, long features)
    {
        long Copies(Sharing sharing) =>
            sharing switch
            {
                Sharing.Identity => 0,
                Sharing.Equal => Math.Min(1, components),
                _ => components,
            };
        return Copies(Volume) + Copies(Shape) * (features - 1) + Copies(Orientation) * features * (features - 1) / 2;
    }

    public override string ToString() => $"{Type}";

    private Sharing Letter(int position) =>
        Code[position] switch
        {
            'I' => Sharing.Identity,
            'E' => Sharing.Equal,
            _ => Sharing.Variable,
        };
}

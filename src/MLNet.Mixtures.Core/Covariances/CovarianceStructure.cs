namespace MLNet.Mixtures;

/// <summary>How one factor of Σ = volume × axesᵀ shape axes differs between components.</summary>
internal enum Sharing
{
    Identity,
    Equal,
    Variable,
}

/// <summary>A <see cref="CovarianceType"/> taken apart into volume, shape and orientation.</summary>
internal sealed record CovarianceStructure(CovarianceType Type, string Code)
{
    /// <summary>In the order of <see cref="CovarianceType"/>.</summary>
    public static IReadOnlyList<CovarianceStructure> All { get; } =
    [
        .. "VVV EEE VVI VII EEI EII VEI EVI VEE EVE VVE EEV VEV EVV"
            .Split(' ')
            .Select((code, type) => new CovarianceStructure((CovarianceType)type, code)),
    ];

    public Sharing Volume => Letter(0);

    public Sharing Shape => Letter(1);

    public Sharing Orientation => Letter(2);

    public bool IsDiagonal => Orientation == Sharing.Identity;

    /// <summary>Whether a component's covariance can be estimated from its own rows alone.</summary>
    public bool IsSeparable => !Code.Contains('E', StringComparison.Ordinal);

    /// <summary>Whether all components have one and the same covariance.</summary>
    public bool IsTied => !Code.Contains('V', StringComparison.Ordinal);

    /// <summary>Whether rescaling one feature changes the fit: a sphere, or axes not shared as the shape is.</summary>
    public bool DependsOnUnits => Shape == Sharing.Identity || (!IsDiagonal && Orientation != Shape);

    public ScatterKind Scatter => IsDiagonal ? ScatterKind.Diagonal : ScatterKind.Full;

    public static CovarianceStructure Of(CovarianceType type) => All[(int)type];

    /// <summary>The number of free parameters in the covariances of so many components.</summary>
    public long ParameterCount(int components, long features)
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

    private Sharing Letter(int position) =>
        Code[position] switch
        {
            'I' => Sharing.Identity,
            'E' => Sharing.Equal,
            _ => Sharing.Variable,
        };
}

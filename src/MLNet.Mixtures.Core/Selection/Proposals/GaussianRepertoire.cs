using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>The covariance structures that a search of some rows may choose among.</summary>
internal sealed class GaussianRepertoire : IRepertoire
{
    /// <summary>Up to this many features, a full covariance costs about what a diagonal one does.</summary>
    public const int FewFeatures = 8;

    /// <summary>Up to this many, factoring a covariance costs less than the rows of one component do.</summary>
    public const int SomeFeatures = 16;

    /// <summary>Beyond this many features an unset structure is one whose cost is linear in them.</summary>
    private const int MostFeaturesToTryFull = 256;

    private const int GuideComponents = 16;

    private readonly bool _hasSize;

    /// <param name="request">What the user said of the structure.</param>
    /// <param name="scales">Those of the features.</param>
    /// <param name="floor">The floor for trials.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="distinct">The distinct rows of a sample.</param>
    /// <param name="settings">The rest of what the user said.</param>
    public GaussianRepertoire(
        StructureRequest request,
        FeatureScales scales,
        VarianceFloor floor,
        long rows,
        RowStore distinct,
        SearchSettings settings
    )
    {
        _hasSize = settings.Size is not null;
        HasOneNoise =
            settings.PrefersDistinctClusters
            && (request.Type is null || request.WantsFactors)
            && request.Noise is null
            && Intensities.Describe(scales);
        bool ignoresPiles = HasOneNoise || request.Noise is CovarianceType.Spherical or CovarianceType.TiedSpherical;
        (Scales, Floor) = (ignoresPiles ? new([.. scales.Features.Select(feature => feature.WithoutPile())]) : scales, floor);

        // With one feature only the volume can differ; with no more rows than features no full covariance is known.
        bool tryFull = Features <= MostFeaturesToTryFull && distinct.Count > Features;
        Structures = MatricesFor(request, tryFull);
        Analysers = AnalysersFor(request, rows, settings.Size);

        // Text needs a sphere, in which rare words count for little. Grown on narrower data, one only tiles the rows.
        bool isSmall = Features <= FewFeatures || rows <= SearchPlan.SmallestSample;
        Family[] matrices =
        [
            .. Structures.Where(structure =>
                Structures.Length <= 2
                || structure.Type is CovarianceType.Full or CovarianceType.Diagonal
                || (structure.Type == CovarianceType.TiedSpherical && (settings.Size is not null || !tryFull))
                || (isSmall && structure.Type == CovarianceType.Tied)
            ),
        ];

        // With rows enough for full matrices, those find what a component's own factors would. Otherwise factors lead,
        // since a matrix without correlations may grow to dozens of components and still trail far behind them.
        Family[] analysers = [.. Analysers?.FirstKinds ?? []];
        (FirstFamilies, Challengers) =
            analysers is [] || (!isSmall && Structures.Any(structure => structure.IsDense))
                ? (matrices, analysers.Where(family => family.IsTied).ToArray())
                : (analysers[..1], [.. analysers[1..], .. matrices]);
    }

    /// <summary>Whether the features are <see cref="Intensities"/>, and treated so.</summary>
    public bool HasOneNoise { get; }

    /// <summary>Null if the search is not to try any.</summary>
    public FactorChoices? Analysers { get; }

    public FeatureScales Scales { get; }

    public VarianceFloor Floor { get; }

    /// <summary>Gives null for maximum likelihood.</summary>
    public required Func<Family, Prior?> PriorFor { get; init; }

    public MatrixStructure[] Structures { get; }

    public bool HasChoice => Structures.Length + (Analysers?.Kinds.Length ?? 0) > 1 || Analysers is { ChoosesFactors: true };

    public IReadOnlyList<Family> FirstFamilies { get; }

    public IReadOnlyList<Family> Challengers { get; }

    public Family Plainest =>
        Structures.FirstOrDefault(structure => structure.Type == CovarianceType.TiedDiagonal)
        ?? Structures.LastOrDefault()
        ?? (Family)Analysers!.Kinds[0];

    public int Features => Scales.Features.Count;

    public bool Allows(Family family) => Structures.Contains(family) || Analysers?.Allows(family) == true;

    public UpdateRule Rule(Family family) =>
        new(GaussianEstimator.Of(family, Floor, StepEffort.Rough)) { Prior = PriorFor(family) };

    /// <summary>Distance finds nothing under strong correlated noise, which is what tied factors are for.</summary>
    public bool IsGrown(Family family) => family is FactorStructure { IsTied: true };

    public Family? StandInFor(Family family) =>
        family is CovarianceStructure { IsDense: true } && Features > FewFeatures
            ? MatrixStructure.Of(CovarianceType.TiedDiagonal)
            : null;

    /// <summary>Two components that share a part with each other, and not with the rest, would gain what the whole cannot.</summary>
    public Family ForHalves(Family family) =>
        family is MatrixStructure { IsSeparable: false, IsTied: false } partly
            ? MatrixStructure.Of(partly.IsDiagonal ? CovarianceType.Diagonal : CovarianceType.Full)
            : family;

    public bool HasDearSteps(Family family) => family.Scatter != ScatterKind.Diagonal && Features > SomeFeatures;

    public SquareMatrix SpacingOf(RowStore distinct)
    {
        bool diagonal = Analysers is null ? Structures.All(structure => structure.IsDiagonal) : Features > MostFeaturesToTryFull;

        // Of a model that the user has named, the highest likelihood is wanted, and that lies in the tightest clusters.
        bool isNamed = _hasSize && !HasChoice;
        return RowSpacing.Of(distinct, Scales, diagonal, uncorrelated: diagonal && Analysers is not null, finest: isNamed);
    }

    /// <summary>With one shared covariance, a component cannot shrink onto a rare cluster.</summary>
    public Mixture Guide(RowStore rows, Random random) =>
        new QuickFitter(Scales, Floor).Seed(rows, GuideComponents, MatrixStructure.Of(CovarianceType.TiedDiagonal), random);

    public IProposer ProposerOn(Workbench bench) => new GaussianProposer(this, bench);

    private MatrixStructure[] MatricesFor(StructureRequest request, bool tryFull) =>
        request.WantsFactors ? []
        : request.Type is { } type ? [MatrixStructure.Of(type)]
        : Features == 1 ? [MatrixStructure.Of(CovarianceType.Full), MatrixStructure.Of(CovarianceType.Tied)]
        : HasOneNoise ? [MatrixStructure.Of(CovarianceType.TiedSpherical)]
        :
        [
            .. MatrixStructure.All.Where(structure =>
                (tryFull || structure.IsDiagonal) && !(request.IsUnitFree && structure.DependsOnUnits)
            ),
        ];

    private FactorChoices? AnalysersFor(StructureRequest request, long rows, int? size)
    {
        if (!request.WantsFactors && (request.Type is not null || request.IsUnitFree || !SuitsFactors()))
            return null;

        (int Own, int Tied) most = request.WantsFactors
            ? FactorChoices.Most
            : FactorChoices.Enough(rows, Features, size, HasOneNoise);

        // Tied factors let a size be chosen where each component cannot pay for its own. Given a size, they cluster pixels worse.
        if (HasOneNoise)
        {
            request = request with
            {
                Type = request.Type ?? (size is null ? null : CovarianceType.Factor),
                Noise = CovarianceType.TiedSpherical,
            };
        }

        return new(request, Features, most);
    }

    /// <summary>
    /// Among flags and codes, classes show only as correlation, and a factor would explain them away. So unless those are
    /// intensities, three features in four must be measurements.
    /// </summary>
    private bool SuitsFactors()
    {
        int measured = HasOneNoise ? Features : Scales.Features.Count(feature => feature.LevelStep is null);
        return measured > SomeFeatures && 4 * measured > 3 * Features && Features <= CovarianceMatrix.MostFeatures;
    }
}

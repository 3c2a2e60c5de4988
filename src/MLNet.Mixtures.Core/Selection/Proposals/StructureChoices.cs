using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>The covariance structures that a search of some rows may choose among.</summary>
internal sealed class StructureChoices
{
    /// <summary>Up to this many features, a full covariance costs about what a diagonal one does.</summary>
    public const int FewFeatures = 8;

    /// <summary>Up to this many, factoring a covariance costs less than the rows of one component do.</summary>
    public const int SomeFeatures = 16;

    /// <summary>Beyond this many features an unset structure is one whose cost is linear in them.</summary>
    private const int MostFeaturesToTryFull = 256;

    /// <param name="scales">Those of the features.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="distinct">The distinct rows of a sample.</param>
    /// <param name="settings">What the user said.</param>
    public StructureChoices(FeatureScales scales, long rows, RowStore distinct, SearchSettings settings)
    {
        StructureRequest request = settings.Structure;

        HasOneNoise =
            settings.PrefersDistinctClusters
            && (request.Type is null || request.WantsFactors)
            && request.Noise is null
            && Intensities.Describe(scales);
        bool ignoresPointMasses = HasOneNoise || request.Noise is CovarianceType.Spherical or CovarianceType.TiedSpherical;
        Scales = ignoresPointMasses ? new([.. scales.Features.Select(feature => feature.WithoutPointMass())]) : scales;

        // With one feature only the volume can differ; with no more rows than features no full covariance is known.
        bool tryFull = Features <= MostFeaturesToTryFull && distinct.Count > Features;
        Structures = MatricesFor(request, tryFull);
        Analysers = AnalysersFor(request, rows, settings.Size);

        // Text needs a sphere, in which rare words count for little. Grown on narrower data, one only tiles the rows.
        bool isSmall = Features <= FewFeatures || rows <= SearchPlan.SmallestSample;
        CovarianceStructure[] matrices =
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
        CovarianceStructure[] analysers = [.. Analysers?.FirstKinds ?? []];
        (First, Challengers) =
            analysers is [] || (!isSmall && Structures.Any(structure => structure.IsDense))
                ? (matrices, analysers.Where(family => family.IsTied).ToArray())
                : (analysers[..1], [.. analysers[1..], .. matrices]);
    }

    /// <summary>Whether the features are <see cref="Intensities"/>, and treated so.</summary>
    public bool HasOneNoise { get; }

    /// <summary>Null if the search is not to try any.</summary>
    public FactorChoices? Analysers { get; }

    public FeatureScales Scales { get; }

    public MatrixStructure[] Structures { get; }

    public bool HasChoice => Structures.Length + (Analysers?.Kinds.Length ?? 0) > 1 || Analysers is { ChoosesFactors: true };

    public IReadOnlyList<CovarianceStructure> First { get; }

    public IReadOnlyList<CovarianceStructure> Challengers { get; }

    /// <inheritdoc cref="CandidateModels.Plainest"/>
    public CovarianceStructure Plainest =>
        Structures.FirstOrDefault(structure => structure.Type == CovarianceType.TiedDiagonal)
        ?? Structures.LastOrDefault()
        ?? (CovarianceStructure)Analysers!.Kinds[0];

    public int Features => Scales.Features.Count;

    public bool Allows(CovarianceStructure structure) => Structures.Contains(structure) || Analysers?.Allows(structure) == true;

    public SquareMatrix SpacingOf(RowStore distinct)
    {
        bool diagonal = Analysers is null ? Structures.All(structure => structure.IsDiagonal) : Features > MostFeaturesToTryFull;
        return RowSpacing.Of(distinct, Scales, diagonal);
    }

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

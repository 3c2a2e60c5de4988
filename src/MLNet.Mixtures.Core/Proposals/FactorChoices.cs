using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Search;

namespace MLNet.Mixtures.Proposals;

/// <summary>The factor analysers that a search may choose among.</summary>
internal sealed class FactorChoices
{
    /// <summary>With few factors rows still move freely between components; with many, each fits the rows that it has.</summary>
    private const int FirstFactors = 8;

    /// <summary>
    /// The most that are chosen, which keeps the cost linear in the features. Tied ones get more, since correlation that
    /// they leave out would be taken for clusters.
    /// </summary>
    private const int MostOwnFactors = 64,
        MostTiedFactors = 128;

    /// <summary>
    /// More factors describe the rows better, but seldom change a given number of clusters. If the user did not ask for
    /// factors, they are added only while their products in a cycle over all the rows stay within this work.
    /// </summary>
    private const long LongestCycle = WorkMeter.Cheap;

    private readonly int? _given;
    private readonly int _features;
    private readonly long _affordable = MostOwnFactors;

    /// <param name="request">What the user said.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="features">The number of features.</param>
    /// <param name="size">The number of components, if it is given and the user did not ask for factors.</param>
    public FactorChoices(StructureRequest request, long rows, int features, int? size)
    {
        (_given, _features) = (request.Factors is { } factors ? Math.Min(factors, features) : null, features);
        if (size is { } components)
            _affordable = Math.Clamp(LongestCycle / rows / components / features, FirstFactors, MostOwnFactors);
        Kinds =
        [
            .. (
                from noise in request.Noise is { } named ? [named] : FactorStructure.Noises
                from type in request.Type is { } given ? [given] : new[] { CovarianceType.Factor, CovarianceType.TiedFactor }
                let kind = FactorStructure.Of(type, _given ?? Math.Min(FirstFactors, HalfTheFeatures), noise)
                where kind.Noise.Type == noise || request.Type is not null
                select kind
            ).Distinct(),
        ];
    }

    /// <summary>Each type with each noise, and with the number of factors to start from.</summary>
    public FactorStructure[] Kinds { get; }

    /// <summary>The first kind of each type.</summary>
    public IEnumerable<FactorStructure> FirstKinds => Kinds.DistinctBy(kind => kind.Type);

    public bool ChoosesFactors => _given is null;

    /// <summary>Beyond that, factors save little beside a full matrix and leave the noise ill defined.</summary>
    private int HalfTheFeatures => Math.Max(1, _features / 2);

    public int MostFactors(FactorStructure kind) =>
        _given ?? (int)Math.Min(kind.IsTied ? MostTiedFactors : _affordable, HalfTheFeatures);

    public bool Allows(Family family) =>
        family is FactorStructure asked && Kinds.Any(kind => kind with { Factors = asked.Factors } == asked);
}

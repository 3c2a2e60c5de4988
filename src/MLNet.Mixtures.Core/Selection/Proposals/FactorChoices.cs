using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>The factor analysers that a search may choose among.</summary>
internal sealed class FactorChoices
{
    /// <summary>With few factors rows still move freely between components; with many, each fits the rows that it has.</summary>
    private const int FirstFactors = 8;

    /// <summary>
    /// More factors describe the rows better, but seldom change a given number of clusters. If the user did not ask for
    /// factors, they are added only while their products in a cycle over all the rows stay within this work.
    /// </summary>
    private const long LongestCycle = 2 * WorkMeter.Cheap;

    /// <summary>Pictures pay for factors without end, and a few components with very many would each take in several classes.</summary>
    private const int MostFactorsForIntensities = 12;

    private readonly int? _given;
    private readonly int _features;
    private readonly (int Own, int Tied) _most;

    /// <param name="request">What the user said.</param>
    /// <param name="features">The number of features.</param>
    /// <param name="most">The most factors to choose, where each component has its own and where they are tied.</param>
    public FactorChoices(StructureRequest request, int features, (int Own, int Tied) most)
    {
        (_given, _features, _most) = (request.Factors is { } factors ? Math.Min(factors, features) : null, features, most);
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

    /// <summary>
    /// The most that are ever chosen, which keeps the cost linear in the features. Tied ones get more, since correlation
    /// that they leave out would be taken for clusters.
    /// </summary>
    public static (int Own, int Tied) Most => (64, 128);

    /// <summary>Each type with each noise, and with the number of factors to start from.</summary>
    public FactorStructure[] Kinds { get; }

    /// <summary>The first kind of each type.</summary>
    public IEnumerable<FactorStructure> FirstKinds => Kinds.DistinctBy(kind => kind.Type);

    public bool ChoosesFactors => _given is null;

    /// <summary>Beyond that, factors save little beside a full matrix and leave the noise ill defined.</summary>
    private int HalfTheFeatures => Math.Max(1, _features / 2);

    /// <summary>The most that are chosen when the user did not ask for any.</summary>
    public static (int Own, int Tied) Enough(long rows, int features, int? size, bool intensities)
    {
        var (own, tied) = intensities ? (MostFactorsForIntensities, MostFactorsForIntensities) : Most;
        return (
            size is { } components ? (int)Math.Clamp(LongestCycle / rows / components / features, FirstFactors, own) : own,
            tied
        );
    }

    public int MostFactors(FactorStructure kind) => _given ?? Math.Min(kind.IsTied ? _most.Tied : _most.Own, HalfTheFeatures);

    public bool Allows(CovarianceStructure structure) =>
        structure is FactorStructure asked && Kinds.Any(kind => kind with { Factors = asked.Factors } == asked);
}

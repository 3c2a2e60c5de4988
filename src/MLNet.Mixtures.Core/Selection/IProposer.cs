using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>A way to start from nothing.</summary>
/// <param name="CostsAs">The family whose passes it makes.</param>
/// <param name="Start">Gives so many components, or fewer if there are not so many distinct rows.</param>
internal sealed record Seeding(Family CostsAs, Func<int, Random, Mixture> Start);

/// <summary>Where a trial of some family may begin.</summary>
internal sealed record Proposal(Mixture Start, Family Family);

/// <summary>Suggests starts on one sample. The search only fits and compares them, so it need not know what they are.</summary>
internal interface IProposer
{
    /// <summary>So many different ways to seed a family.</summary>
    Seeding[] Seedings(Family family, int count);

    /// <summary>Ways to seed many components whose cells have about the shape of evenly spaced clusters.</summary>
    Seeding[] Tilings(Family family);

    /// <summary>Many small components that follow the rows from neighbour to neighbour, if that is worth a try.</summary>
    Proposal? Tracing(Trial best) => null;

    /// <summary>Pairs of components to try in place of one, on its own rows.</summary>
    IEnumerable<Mixture> Halves(Density whole, BlurredRows rows, UpdateRule rule, Random random);

    /// <summary>The density that best fits some moments if it shares nothing with other components.</summary>
    Density Whole(Moments moments, Family family);

    /// <summary>Whether a family has details that <see cref="Adaptation"/> may change.</summary>
    bool Adapts(Family family);

    /// <summary>A family of the trial's own kind that suits its posteriors better, if there is one. It depends on the size.</summary>
    Proposal? Adaptation(Trial trial);

    /// <summary>The few other families that look best from a trial's posteriors.</summary>
    Proposal[] Alternatives(Trial trial);

    /// <summary>Likewise, but only families with fewer parameters, whether or not they are allowed.</summary>
    Proposal[] Simplifications(Trial trial);

    /// <summary>
    /// The groups that k-means finds on standardised features, with one spread for all, as many as a trial has; null
    /// if there is no telling whether they are apart.
    /// </summary>
    Mixture? KMeans(Trial trial, Random random);
}

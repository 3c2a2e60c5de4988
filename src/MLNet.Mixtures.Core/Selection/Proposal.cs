using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>Where a trial of some family may begin.</summary>
internal sealed record Proposal(Mixture Start, Family Family);

/// <summary>A way to start from nothing.</summary>
/// <param name="CostsAs">The family whose passes it makes.</param>
/// <param name="Start">Gives so many components, or fewer if there are not so many distinct rows.</param>
internal sealed record Seeding(Family CostsAs, Func<int, Random, Mixture> Start);

namespace MLNet.Mixtures.Fitting;

/// <summary>What the user calls the features and the labels, where that is known, for messages.</summary>
internal sealed record DataNames(IReadOnlyList<string>? Features, IReadOnlyList<string>? Labels = null);

namespace MLNet.Mixtures.Basics;

/// <summary>What the user calls the features and the labels, where that is known, for messages.</summary>
internal sealed record Captions(IReadOnlyList<string>? Features, IReadOnlyList<string>? Labels = null);

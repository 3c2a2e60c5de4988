namespace MLNet.Mixtures;

/// <summary>A source as a silo's host registered it.</summary>
internal sealed record RegisteredSource(string Name, IPartitionSource Source, MixtureOptions Limits);

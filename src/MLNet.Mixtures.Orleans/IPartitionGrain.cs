namespace MLNet.Mixtures;

/// <summary>
/// One partition in one fit. Every call returns within seconds, so a timeout always means that a silo is in trouble.
/// </summary>
[Alias("mixtures.partition")]
internal interface IPartitionGrain : IGrainWithStringKey
{
    /// <summary>A source's partitions; null if there is no such source.</summary>
    [Alias("list"), ResponseTimeout("00:01:00")]
    Task<string[]?> ListAsync(string source);

    /// <summary>The answer, or null if it is still being worked out and should be asked for again.</summary>
    [Alias("ask"), ResponseTimeout("00:00:10")]
    Task<Answer?> AskAsync(Question question);

    /// <summary>Frees the rows and ends the activation.</summary>
    [Alias("release"), ResponseTimeout("00:00:10")]
    Task ReleaseAsync();
}

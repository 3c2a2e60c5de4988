namespace MLNet.Mixtures;

/// <summary>
/// One partition in one fit. Every call returns within seconds, so a timeout always means that a silo is in trouble.
/// </summary>
[Alias("mixtures.partition")]
internal interface IPartitionGrain : IGrainWithStringKey
{
    [Alias("list"), ResponseTimeout("00:01:00")]
    Task<Listing> ListAsync(string source);

    /// <summary>Takes a piece of the parameters of a question that is yet to be asked. They come in order.</summary>
    [Alias("send"), ResponseTimeout("00:00:10")]
    Task SendAsync(long question, Piece piece);

    /// <summary>
    /// The answer, or null if the question should be asked again: it is still being worked out, or earlier pieces of its
    /// parameters went to an activation that has gone.
    /// </summary>
    [Alias("ask"), ResponseTimeout("00:00:10")]
    Task<Answer?> AskAsync(Question question);

    /// <summary>Whether this activation has been asked a question, and so needs none of its pieces again.</summary>
    [Alias("knows"), ResponseTimeout("00:00:10")]
    Task<bool> KnowsAsync(long question);

    /// <summary>A later piece of an answer's values; null if that answer went with an earlier activation.</summary>
    [Alias("fetch"), ResponseTimeout("00:00:10")]
    Task<Piece?> FetchAsync(long question, int offset);

    /// <summary>Renews the <see cref="PartitionGrain.Lease"/>. It also shows that the grain can be reached.</summary>
    [Alias("keep"), ResponseTimeout("00:00:10")]
    Task KeepAliveAsync();

    /// <summary>Frees the rows and ends the activation.</summary>
    [Alias("release"), ResponseTimeout("00:00:10")]
    Task ReleaseAsync();
}

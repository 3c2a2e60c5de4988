namespace MLNet.Mixtures;

/// <summary>Runs a <see cref="PartitionWorker"/> off Orleans's scheduler, one question at a time.</summary>
internal sealed class PartitionGrain(IEnumerable<RegisteredSource> sources) : Grain, IPartitionGrain, IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    private readonly PartitionWorker _worker = new(sources);
    private Task<Answer> _work = Task.FromResult(new Answer(0, []));
    private long? _asked;

    public Task<string[]?> ListAsync(string source)
    {
        DeactivateOnIdle();
        return Task.Run(() => sources.LastOrDefault(registered => registered.Name == source)?.Source.Partitions.ToArray());
    }

    public async Task<Answer?> AskAsync(Question question)
    {
        if (question.Id != _asked)
            (_asked, _work) = (question.Id, _work.ContinueWith(_ => _worker.Answer(question), TaskScheduler.Default));

        await ((Task)_work.WaitAsync(LongestWait)).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
        return _work.IsCompleted ? await _work : null;
    }

    public Task ReleaseAsync()
    {
        Dispose();
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    /// <summary>Orleans also calls this when it collects an activation whose client has gone.</summary>
    public void Dispose()
    {
        _worker.Cancel();
        _ = _work.ContinueWith(
            _ => _worker.Dispose(),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );
    }
}

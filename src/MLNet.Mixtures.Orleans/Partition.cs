using System.Diagnostics;
using System.Net.Sockets;

namespace MLNet.Mixtures;

/// <summary>
/// The client's handle on one partition. It asks until it has exactly one answer to each question, so a partition is
/// never counted twice or left out, whichever silo it ends up on.
/// </summary>
internal sealed class Partition(
    IGrainFactory cluster,
    string fit,
    string source,
    int index,
    string name,
    CancellationToken cancellation
)
{
    /// <summary>Long enough for Orleans to declare a silo dead and place its grains elsewhere.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5),
        Pause = TimeSpan.FromMilliseconds(200);

    private readonly IPartitionGrain _grain = cluster.GetGrain<IPartitionGrain>($"{fit}/{index}");

    /// <summary>
    /// The cached passes of the present cycle. Making them again on a new activation rebuilds its cache to the bit.
    /// </summary>
    private readonly List<Question> _cycle = [];
    private long _questions;
    private uint? _fingerprint;

    public string Name => name;

    public async Task<string[]> ListAsync() =>
        await RetryAsync(() => _grain.ListAsync(source)).ConfigureAwait(false) switch
        {
            null => throw new InvalidOperationException(
                $"The cluster has no source named '{source}'. Call AddGaussianMixtureSource with that name on every silo."
            ),
            var names when names.CountBy(each => each).FirstOrDefault(count => count.Value > 1).Key is { } repeated =>
                throw new InvalidOperationException(
                    $"Source '{source}' lists partition '{repeated}' more than once, which would count its rows twice."
                ),
            var names => names,
        };

    public async Task<SummaryMessage> SummarizeAsync() => (await AskAsync(NewQuestion()).ConfigureAwait(false)).Summary!;

    public async Task<double[]> SampleAsync(int[]? features, SampleMessage sample, ComponentMessage[]? guide) =>
        (
            await AskAsync(NewQuestion() with { Features = features, Sample = sample, Mixture = guide }).ConfigureAwait(false)
        ).Values;

    public async Task<double[]> PassAsync(int[]? features, ComponentMessage[] mixture, PassRequest request)
    {
        if (request.Component == 0)
            _cycle.Clear();
        var pass = new PassMessage((int)request.Scatter, request.Component, request.Cached, _cycle.LastOrDefault()?.Id);
        Question question = NewQuestion() with { Features = features, Mixture = mixture, Pass = pass };
        if (request.Cached)
            _cycle.Add(question);

        Answer answer = await AskAsync(question).ConfigureAwait(false);
        while (answer.LostCache)
        {
            foreach (Question earlier in _cycle)
                answer = await AskAsync(earlier).ConfigureAwait(false);
        }

        return answer.Values;
    }

    /// <summary>
    /// A partition that cannot be reached has gone with its silo, or Orleans will collect it when it has been idle.
    /// </summary>
    public async Task ReleaseAsync()
    {
        try
        {
            await _grain.ReleaseAsync().ConfigureAwait(false);
        }
        catch (Exception exception) when (IsTransient(exception)) { }
    }

    private bool IsTransient(Exception exception) =>
        exception is OrleansException or TimeoutException or SocketException or IOException
        || (exception is OperationCanceledException && !cancellation.IsCancellationRequested);

    private Question NewQuestion() => new(++_questions, source, name, null, null, null, null);

    private async Task<Answer> AskAsync(Question question)
    {
        Answer? answer = null;
        while (answer is null)
            answer = await RetryAsync(() => _grain.AskAsync(question)).ConfigureAwait(false);

        if (answer.Failure is { } failure)
            throw new InvalidOperationException($"Partition '{name}' of source '{source}' {failure}");
        return (_fingerprint ??= answer.Fingerprint) == answer.Fingerprint
            ? answer
            : throw new InvalidOperationException(
                $"Partition '{name}' of source '{source}' gave different rows when it was loaded again. "
                    + "Keep partitions unchanged during a fit."
            );
    }

    private async Task<T> RetryAsync<T>(Func<Task<T>> call)
    {
        for (long start = Stopwatch.GetTimestamp(); ; await Task.Delay(Pause, cancellation).ConfigureAwait(false))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await call().WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (Exception exception) when (IsTransient(exception))
            {
                if (Stopwatch.GetElapsedTime(start) > Patience)
                {
                    throw new InvalidOperationException(
                        $"{(index < 0 ? "The cluster" : $"Partition '{name}'")} could not be reached for "
                            + $"{Patience.TotalMinutes} minutes, while fitting source '{source}'. Check the silos.",
                        exception
                    );
                }
            }
        }
    }
}

using Microsoft.Extensions.Options;
using Orleans.Configuration;
using Orleans.Placement;

namespace MLNet.Mixtures;

/// <summary>
/// Runs a <see cref="PartitionWorker"/> on threads of our own, one question at a time. It goes where its
/// <see cref="Partition"/> hints, and stays: a move would load its rows again.
/// </summary>
[RandomPlacement, Immovable]
internal sealed class PartitionGrain(IEnumerable<RegisteredSource> sources) : Grain, IPartitionGrain, IDisposable
{
    /// <summary>
    /// For so long after a call, Orleans does not collect the rows, whatever its own collection age. The client calls several
    /// times in that time for as long as it lives.
    /// </summary>
    public static readonly TimeSpan Lease = TimeSpan.FromMinutes(5);

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    private readonly PartitionWorker _worker = new(sources);
    private Task<Answer> _work = Task.FromResult(new Answer(0));
    private long? _asked;
    private int _pieceLength;

    /// <summary>The parameters that have arrived for a question, from the start up to an end.</summary>
    private (long Question, double[] Values, int End)? _arriving;

    /// <summary>A listing gets a thread to itself, since it must not queue behind another fit's loads.</summary>
    public Task<Listing> ListAsync(string source)
    {
        DeactivateOnIdle();
        return Task.Factory.StartNew(
            () => List(source),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public Task SendAsync(long question, Piece piece)
    {
        Receive(question, piece);
        return Task.CompletedTask;
    }

    public async Task<Answer?> AskAsync(Question question)
    {
        DelayDeactivation(Lease);
        if (question.Id != _asked)
        {
            double[]? parameters = question.Mixture is { } last ? Receive(question.Id, last) : null;
            if (parameters is null && question.Mixture is not null)
                return null;
            (_asked, _arriving, _work) = (question.Id, null, Begin(question, parameters));
            _pieceLength = question.PieceLength;
        }

        await ((Task)_work.WaitAsync(LongestWait)).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
        if (!_work.IsCompleted)
            return null;
        Answer whole = await _work;
        return whole.Values is { } values && values.Length > _pieceLength
            ? whole with
            {
                Values = Wire.PieceOf([values.Values], 0, _pieceLength),
            }
            : whole;
    }

    public Task<bool> KnowsAsync(long question) => Task.FromResult(question == _asked);

    public Task KeepAliveAsync()
    {
        DelayDeactivation(Lease);
        return Task.CompletedTask;
    }

    public async Task<Piece?> FetchAsync(long question, int offset) =>
        question == _asked && _work.IsCompleted && (await _work).Values is { } whole
            ? Wire.PieceOf([whole.Values], offset, _pieceLength)
            : null;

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

    /// <summary>The options are found by name, so that clients need not take the server's package along with ours.</summary>
    private int MessageLimit() =>
        Type.GetType("Orleans.Configuration.SiloMessagingOptions, Orleans.Runtime") is { } type
        && ServiceProvider.GetService(typeof(IOptions<>).MakeGenericType(type)) is IOptions<MessagingOptions> options
            ? options.Value.MaxMessageBodySize
            : int.MaxValue;

    private Listing List(string source)
    {
        try
        {
            return sources.LastOrDefault(each => each.Name == source) is { } registered
                ? new([.. registered.Partitions()], IsTable: registered.IsTable, MessageLimit: MessageLimit())
                : new();
        }
        catch (Exception exception)
        {
            return new(Failure: exception.Message);
        }
    }

    /// <summary>Returns the whole run if this piece completes it. A piece may come twice, or after others were lost.</summary>
    private double[]? Receive(long question, Piece piece)
    {
        if (piece.Values.Length == piece.Length)
            return piece.Values;
        if (piece.Offset == 0)
            _arriving = (question, new double[piece.Length], 0);
        if (_arriving is not var (id, values, end) || id != question || piece.Offset > end)
            return null;

        piece.Values.CopyTo(values, piece.Offset);
        _arriving = (id, values, Math.Max(end, piece.End));
        return piece.End == piece.Length ? values : null;
    }

    /// <summary>
    /// The source's code must not inherit the request's context, whose hint would place any grain that it calls.
    /// </summary>
    private Task<Answer> Begin(Question question, double[]? parameters)
    {
        using var unshared = ExecutionContext.SuppressFlow();
        Task before = _asked is null ? _work.ContinueWith(_ => _worker.Load(question), BoundedThreads.Loading) : _work;
        return before.ContinueWith(_ => _worker.Answer(question, parameters), BoundedThreads.Passes);
    }
}

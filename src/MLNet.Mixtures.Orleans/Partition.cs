using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

/// <summary>
/// The client's handle on one partition. It asks until it has exactly one answer to each question, so a partition is
/// never counted twice or left out, whichever silo it ends up on.
/// </summary>
/// <param name="calls">Those of the fit.</param>
/// <param name="grain">The partition's grain.</param>
/// <param name="name">Its name in the source.</param>
/// <param name="home">The silo that it was dealt to.</param>
internal sealed class Partition(SiloCalls calls, IPartitionGrain grain, string name, SiloAddress? home)
{
    /// <summary>A grain that can be reached answers sooner than this.</summary>
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(3);

    /// <summary>
    /// The cached passes of the present cycle. Making them again on a new activation rebuilds its cache to the bit.
    /// </summary>
    private readonly List<Request> _cycle = [];

    /// <summary>The first pass under the newest shortcut. Making it again draws the same lists.</summary>
    private (Shortcut Shortcut, Request Request)? _drawing;
    private volatile Task _call = Task.CompletedTask;
    private Request? _last;
    private long _questions;
    private uint? _fingerprint;

    public string Name => name;

    public async Task<SummaryMessage> SummarizeAsync(ViewMessage view) =>
        (await AnswerAsync(new(NewQuestion(view), null)).ConfigureAwait(false)).Summary!;

    /// <summary>The names of its features, and the text of its levels.</summary>
    public async Task<PartitionTexts> TextsAsync()
    {
        Answer answer = await AnswerAsync(new(NewQuestion(new()) with { AsksTexts = true }, null)).ConfigureAwait(false);
        return PartitionTexts.FromRun(await CompleteAsync(answer.Values!).ConfigureAwait(false));
    }

    /// <summary>The first piece of a sample.</summary>
    public async Task<Piece> SampleAsync(ViewMessage view, SampleMessage sample, double[][]? guide) =>
        (await AnswerAsync(new(NewQuestion(view) with { Sample = sample }, guide)).ConfigureAwait(false)).Values!;

    /// <summary>The first piece of a pass's statistics.</summary>
    public async Task<Piece> PassAsync(ViewMessage view, double[][] mixture, PassRequest pass)
    {
        if (pass.OpensSteps)
            _cycle.Clear();

        Question question = NewQuestion(view);
        bool draws = pass.Shortcut is not null && pass.Shortcut != _drawing?.Shortcut;
        var message = new PassMessage(
            (int)pass.Scatter,
            pass.Components is { } range ? [range.Start.Value, range.End.Value] : null,
            pass.Cached,
            _cycle.LastOrDefault()?.Question.Id,
            draws ? question.Id
                : pass.Shortcut is null ? null
                : _drawing?.Request.Question.Id
        );
        var request = new Request(question with { Pass = message }, mixture);
        if (draws)
            _drawing = (pass.Shortcut!, request);
        if (pass.Cached)
            _cycle.Add(request);
        return (await AnswerAsync(request).ConfigureAwait(false)).Values!;
    }

    /// <summary>
    /// All the values of the last answer. If it is lost part of the way, it is worked out again, to the same bits.
    /// </summary>
    public async Task<double[]> CompleteAsync(Piece first)
    {
        double[] values = first.Values;
        Array.Resize(ref values, first.Length);
        for (int end = first.End; end < values.Length;)
        {
            if (await CallAsync(() => grain.FetchAsync(_last!.Question.Id, end)).ConfigureAwait(false) is { } piece)
            {
                piece.Values.CopyTo(values, piece.Offset);
                end = piece.End;
            }
            else
            {
                await AnswerAsync(_last!).ConfigureAwait(false);
            }
        }

        return values;
    }

    /// <summary>Keeps the rows on their silo while the fit waits for other partitions or works on a sample.</summary>
    public async Task KeepAliveAsync(TimeSpan period, CancellationToken ending)
    {
        while (true)
        {
            await Task.Delay(period, ending).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (ending.IsCancellationRequested)
                return;
            await calls.SucceedsAsync(grain.KeepAliveAsync).ConfigureAwait(false);
        }
    }

    /// <summary>A call that the fit gave up on may arrive after the release and wake the grain, which then needs another.</summary>
    public async Task ReleaseAsync()
    {
        Task late = _call;
        bool mayArriveLate = !late.IsCompleted;
        await ReleaseOnceAsync().ConfigureAwait(false);
        if (mayArriveLate)
        {
            await late.WaitAsync(LongestCall).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await ReleaseOnceAsync().ConfigureAwait(false);
        }
    }

    /// <summary>
    /// A partition that cannot be reached has gone with its silo, or Orleans will collect it when it has been idle.
    /// </summary>
    private Task<bool> ReleaseOnceAsync() => calls.SucceedsAsync(grain.ReleaseAsync);

    private Question NewQuestion(ViewMessage view) =>
        view.Coding?.Length > calls.MessageLimit / 2
            ? throw new InvalidOperationException(
                $"The names and levels of source '{calls.Source}' take {view.Coding.Length} bytes, which is over half of Orleans's "
                    + $"limit on a message, {calls.MessageLimit}. Shorten the levels, leave out their column, or raise MaxMessageBodySize."
            )
            : new(++_questions, calls.Source, name, view, PieceLength: Wire.PieceLengthUnder(calls.MessageLimit));

    private Task<T> CallAsync<T>(Func<Task<T>> call) =>
        calls.RetryAsync($"Partition '{name}'", () => (Task<T>)(_call = call()), () => _call = grain.KeepAliveAsync(), home);

    private async Task<Answer> AnswerAsync(Request request)
    {
        _last = request;
        Answer answer = await AskAsync(request).ConfigureAwait(false);
        while (answer.LostCache)
        {
            PassMessage pass = request.Question.Pass!;
            Request[] lists = pass.Shortcut is null ? [] : [_drawing!.Value.Request];
            foreach (Request earlier in lists.Union(pass.Cached ? _cycle : [request]))
                answer = await AskAsync(earlier).ConfigureAwait(false);
        }

        return answer;
    }

    private async Task<Answer> AskAsync(Request request)
    {
        Question question = await SendParametersAsync(request).ConfigureAwait(false);
        Answer? answer;
        while ((answer = await CallAsync(() => grain.AskAsync(question)).ConfigureAwait(false)) is null)
        {
            bool inPieces = question.Mixture is { Offset: > 0 };
            if (inPieces && !await CallAsync(() => grain.KnowsAsync(question.Id)).ConfigureAwait(false))
                await SendParametersAsync(request).ConfigureAwait(false);
        }

        if (answer.Failure is { } failure)
            throw new InvalidOperationException($"Partition '{name}' of source '{calls.Source}' {failure}");
        return (_fingerprint ??= answer.Fingerprint) == answer.Fingerprint
            ? answer
            : throw new InvalidOperationException(
                $"Partition '{name}' of source '{calls.Source}' gave different rows when it was loaded again. "
                    + "Keep partitions unchanged during a fit."
            );
    }

    /// <summary>Sends all but the last piece, and returns the question with that one. Most mixtures are a single piece.</summary>
    private async Task<Question> SendParametersAsync(Request request)
    {
        if (request.Mixture is not { } run)
            return request.Question;

        Piece piece = Wire.PieceOf(run, 0, request.Question.PieceLength);
        async Task<bool> SendAsync()
        {
            await grain.SendAsync(request.Question.Id, piece).ConfigureAwait(false);
            return true;
        }

        for (; piece.End < piece.Length; piece = Wire.PieceOf(run, piece.End, request.Question.PieceLength))
            await CallAsync(SendAsync).ConfigureAwait(false);
        return request.Question with { Mixture = piece };
    }

    /// <summary>A question, and the run of its mixture if it has one.</summary>
    private sealed record Request(Question Question, double[][]? Mixture);
}

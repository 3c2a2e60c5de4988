namespace MLNet.Mixtures.Common;

/// <summary>
/// Whether a fit has been asked to stop. A thread carries the one that it is working for, so that long matrix
/// arithmetic, far below anything that knows of fits, can <see cref="Poll"/> it.
/// </summary>
/// <param name="isRequestedElsewhere">Another source, for a host that has no token to give.</param>
/// <param name="token">The user's token.</param>
internal sealed class Cancellation(Func<bool>? isRequestedElsewhere, CancellationToken token)
{
    [ThreadStatic]
    private static Cancellation? _current;

    public static Cancellation None { get; } = new(null, CancellationToken.None);

    /// <summary>Throws if the fit that this thread is working for, if any, has been asked to stop.</summary>
    public static void Poll() => _current?.ThrowIfRequested();

    public void ThrowIfRequested()
    {
        token.ThrowIfCancellationRequested();
        if (isRequestedElsewhere?.Invoke() == true)
            throw new OperationCanceledException();
    }

    /// <summary>This thread works for the fit until the result is disposed of.</summary>
    public Scope Enter()
    {
        var scope = new Scope(_current);
        _current = this;
        return scope;
    }

    public readonly struct Scope(Cancellation? outer) : IDisposable
    {
        public void Dispose() => _current = outer;
    }
}

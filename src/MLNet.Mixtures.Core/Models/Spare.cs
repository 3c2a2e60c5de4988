namespace MLNet.Mixtures.Models;

/// <summary>
/// Keeps one scratch object between calls, so that an immutable type need not allocate. A thread that finds it taken
/// makes its own.
/// </summary>
internal sealed class Spare<T>(Func<T> create)
    where T : class
{
    private T? _idle;

    public T Take() => Interlocked.Exchange(ref _idle, null) ?? create();

    public void Return(T item) => Volatile.Write(ref _idle, item);
}

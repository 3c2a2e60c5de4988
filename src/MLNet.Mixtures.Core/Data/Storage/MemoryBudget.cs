namespace MLNet.Mixtures.Data;

/// <summary>Bytes that one or more stores may keep in memory between them. It is thread-safe.</summary>
/// <param name="measure">Gives the limit. It is asked whenever nothing is held, so that it can follow what is free.</param>
internal sealed class MemoryBudget(Func<long> measure)
{
    private readonly Lock _gate = new();
    private long _limit,
        _held;

    /// <summary>For every fit and partition in the process that sets no budget: half of the memory that is free.</summary>
    public static MemoryBudget Shared { get; } = new(HalfOfWhatIsFree);

    public static MemoryBudget Of(long bytes) => new(() => bytes);

    public bool TryTake(long bytes)
    {
        lock (_gate)
        {
            if (_held == 0)
                _limit = measure();
            if (bytes > _limit - _held)
                return false;
            _held += bytes;
            return true;
        }
    }

    public void Return(long bytes)
    {
        lock (_gate)
            _held -= bytes;
    }

    /// <summary>
    /// Within the process's or container's limit. What is in use may be garbage, so an eighth always counts as free.
    /// </summary>
    private static long HalfOfWhatIsFree()
    {
        long limit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return Math.Max(limit - GC.GetTotalMemory(forceFullCollection: false), limit / 8) / 2;
    }
}

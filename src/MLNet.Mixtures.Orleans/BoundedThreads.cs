namespace MLNet.Mixtures;

/// <summary>
/// At most so many threads, apart from the runtime's pool. Orleans runs on that pool, so work that blocked it would
/// make a healthy silo miss its probes. Threads start as they are needed and end when idle.
/// </summary>
internal sealed class BoundedThreads(string name, int most) : TaskScheduler
{
    /// <summary>Longer than the pause between a fit's passes, so that one fit keeps its threads.</summary>
    private static readonly TimeSpan LongestIdle = TimeSpan.FromSeconds(10);

    [ThreadStatic]
    private static BoundedThreads? _owner;

    private readonly Queue<Task> _queue = new();
    private int _threads,
        _idle;

    /// <summary>Loads mostly wait for a disk or a network, so a small machine still runs eight at once.</summary>
    public static BoundedThreads Loading { get; } = new("Mixture loading", Math.Max(8, Environment.ProcessorCount));

    public static BoundedThreads Passes { get; } = new("Mixture passes", Environment.ProcessorCount);

    public override int MaximumConcurrencyLevel => most;

    protected override void QueueTask(Task task)
    {
        lock (_queue)
        {
            _queue.Enqueue(task);
            Monitor.Pulse(_queue);
            if (_queue.Count <= _idle || _threads == most)
                return;
            _threads++;
        }

        new Thread(Work) { IsBackground = true, Name = name }.UnsafeStart();
    }

    /// <summary>
    /// A pass waits for its helpers. If every thread is busy it must run them itself, or all would wait for ever.
    /// </summary>
    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        _owner == this && TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks()
    {
        lock (_queue)
            return [.. _queue];
    }

    private void Work()
    {
        _owner = this;
        while (RunNext()) { }
    }

    /// <summary>
    /// False if this thread has been idle long enough to end. A method of its own lets go of each task, and so of its
    /// rows.
    /// </summary>
    private bool RunNext()
    {
        Task task;
        lock (_queue)
        {
            _idle++;
            while (_queue.Count == 0 && Monitor.Wait(_queue, LongestIdle)) { }

            _idle--;
            if (_queue.Count == 0)
            {
                _threads--;
                return false;
            }

            task = _queue.Dequeue();
        }

        TryExecuteTask(task);
        return true;
    }
}

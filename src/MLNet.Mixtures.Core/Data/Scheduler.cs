using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>The threads, cancellation and reusable buffers of one fit. No result depends on which thread did what.</summary>
/// <param name="threads">The most to use; null for one on each processor.</param>
/// <param name="kernels">Null for the widest that the processor has.</param>
/// <param name="cancellation">Null for none.</param>
/// <param name="pool">Where the threads come from; null for the runtime's pool.</param>
internal sealed class Scheduler(
    int? threads = null,
    KernelSet? kernels = null,
    Cancellation? cancellation = null,
    TaskScheduler? pool = null
)
{
    [ThreadStatic]
    private static bool _isWorker;

    private readonly int _threads = threads ?? Environment.ProcessorCount;
    private readonly ConcurrentStack<TileEvaluator> _idle = new();

    public KernelSet Kernels { get; } = kernels ?? KernelSet.Best;

    public Cancellation Cancellation { get; } = cancellation ?? Cancellation.None;

    /// <summary>Runs the body for each index. A loop inside another runs on the thread that it is on.</summary>
    public void For(int count, Action<int> body)
    {
        int next = -1;
        void Work()
        {
            using var scope = Cancellation.Enter();
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
            {
                Cancellation.ThrowIfRequested();
                body(index);
            }
        }

        int workers = _isWorker ? 1 : Math.Min(_threads, count);
        if (workers <= 1)
        {
            Work();
            return;
        }

        Exception? failure = null;
        Parallel.For(0, workers, new ParallelOptions { TaskScheduler = pool ?? TaskScheduler.Default }, _ =>
        {
            _isWorker = true;
            try
            {
                Work();
            }
            catch (Exception exception)
            {
                // Callers see the exception that one thread would have thrown, and not an aggregate.
                Interlocked.CompareExchange(ref failure, exception, null);
                Volatile.Write(ref next, count);
            }
            finally
            {
                _isWorker = false;
            }
        });

        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
    }

    /// <summary>Like <see cref="For(int, Action{int})"/>, lending each call an evaluator.</summary>
    public void For(int count, Action<int, TileEvaluator> body) => For(count, index =>
        {
            var evaluator = _idle.TryPop(out var idle) ? idle : new TileEvaluator(new(Kernels));
            body(index, evaluator);
            _idle.Push(evaluator);
        });

    public TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> function)
    {
        var results = new TResult[items.Count];
        For(items.Count, index => results[index] = function(items[index]));
        return results;
    }
}

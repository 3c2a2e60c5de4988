using Microsoft.Extensions.ObjectPool;

namespace MLNet.Mixtures.Common;

/// <summary>Pools of scratch objects, so that an immutable type need not allocate as it scores.</summary>
internal static class Pool
{
    public static ObjectPool<T> Of<T>(Func<T> create)
        where T : class => new DefaultObjectPool<T>(new Policy<T>(create));

    private sealed class Policy<T>(Func<T> create) : IPooledObjectPolicy<T>
        where T : class
    {
        public T Create() => create();

        public bool Return(T obj) => true;
    }
}

using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace MLNet.Mixtures.Tests;

/// <summary>Keeps the warnings that a host logs.</summary>
internal sealed class RecordedLog : ILoggerProvider, ILogger
{
    public ConcurrentQueue<string> Warnings { get; } = [];

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Warning;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => Warnings.Enqueue(formatter(state, exception));

    public void Dispose() => Warnings.Clear();
}

using System.Diagnostics;

namespace MLNet.Mixtures.Tests;

/// <summary>This test assembly's entry point, run as another process. Disposing of it kills it.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _errors;

    /// <param name="heapMb">A hard limit on its managed heap, as a container would set; null for none.</param>
    /// <param name="arguments">For the entry point.</param>
    public Child(long? heapMb, params object[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Child).Assembly.Location, .. arguments.Select(each => $"{each}")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        if (heapMb is { } limit)
            start.Environment["DOTNET_GCHeapHardLimit"] = $"{limit << 20:X}";
        _process = Process.Start(start)!;
        _errors = _process.StandardError.ReadToEndAsync();
    }

    /// <summary>Its next line of output; a failure with its errors if it has ended instead, or if it hangs.</summary>
    public async Task<string> ReadLineAsync() =>
        await _process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(3))
        ?? throw new InvalidOperationException($"The child ended: {await _errors}");

    /// <summary>Ends it at once, with no chance to clean up.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}

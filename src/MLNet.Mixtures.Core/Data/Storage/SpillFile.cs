using Microsoft.Win32.SafeHandles;

namespace MLNet.Mixtures.Data;

/// <summary>A temporary file that only its user can open, and that the system removes however the process ends.</summary>
internal sealed class SpillFile(FileStream stream, string directory) : IDisposable
{
    private readonly SafeFileHandle _handle = stream.SafeFileHandle;

    public static SpillFile Create(string directory)
    {
        string path = Path.Combine(directory, $"mlnet-mixtures-{Guid.NewGuid():N}.tmp");
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            BufferSize = 0,
        };
        if (OperatingSystem.IsWindows())
            options.Options = FileOptions.DeleteOnClose;
        else
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        try
        {
            // ML.NET makes its TempFilePath when it first needs it.
            Directory.CreateDirectory(directory);
            var stream = new FileStream(path, options);

            // On Unix, DeleteOnClose is the runtime's doing and a kill skips it. A file with no name goes with its last handle.
            if (!OperatingSystem.IsWindows())
                File.Delete(path);
            return new SpillFile(stream, directory);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw Failure(directory, exception);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes, long offset)
    {
        try
        {
            RandomAccess.Write(_handle, bytes, offset);
        }
        catch (Exception exception) when (exception is IOException or ArgumentOutOfRangeException)
        {
            // The runtime reports a limit on file size as an argument out of range.
            throw Failure(directory, exception);
        }
    }

    public void Read(Span<byte> bytes, long offset)
    {
        while (!bytes.IsEmpty)
        {
            int read = RandomAccess.Read(_handle, bytes, offset);
            if (read == 0)
                throw new EndOfStreamException($"The temporary file in '{directory}' is shorter than what was written to it.");
            bytes = bytes[read..];
            offset += read;
        }
    }

    public void Dispose() => stream.Dispose();

    private static IOException Failure(string directory, Exception cause) =>
        new(
            $"Rows beyond the memory budget could not be written to a temporary file in '{directory}': "
                + $"{cause.Message.TrimEnd('.')}. "
                + "Free disk space there, set TemporaryDirectory to another place, or raise MemoryBudgetMb.",
            cause
        );
}

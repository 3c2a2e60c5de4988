using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Solvers;

/// <summary>
/// Says when a run takes a new <see cref="Shortcut"/>. Lists go stale as components move, and drawing them up costs as
/// much as several cycles. Moves shrink as a run goes on, so each lasts about as long as the run before it.
/// </summary>
/// <param name="isForSample">See <see cref="Shortcut"/>.</param>
internal sealed class ShortcutSchedule(bool isForSample = false) : IDisposable
{
    /// <summary>In cycles. The longest lets a component that starts to move late reach new rows.</summary>
    private const int ShortestLife = 5,
        LongestLife = 24;

    private Shortcut? _current;
    private int _expires;

    /// <summary>The one for the passes after so many cycles.</summary>
    public Shortcut At(int cycles)
    {
        if (_current is null || cycles >= _expires)
        {
            Dispose();
            (_current, _expires) = (new(isForSample), cycles + Math.Clamp(cycles, ShortestLife, LongestLife));
        }

        return _current;
    }

    /// <summary>Frees the present one, so that the next passes get another.</summary>
    public void Dispose()
    {
        _current?.Dispose();
        _current = null;
    }
}

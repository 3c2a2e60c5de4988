using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Says when a run takes a new <see cref="Shortcut"/>. Lists go stale as components move, and drawing them up costs as
/// much as several cycles. Moves shrink as a run goes on, so each lasts about as long as the run before it.
/// </summary>
/// <param name="isForSample">See <see cref="Shortcut"/>.</param>
internal sealed class ShortcutSchedule(bool isForSample = false) : IDisposable
{
    /// <summary>In cycles. Under older lists, a component that starts to move late waits for new rows.</summary>
    private const int ShortestLife = 5,
        SettledLife = 16,
        LongestLife = 32;

    /// <summary>Short lists are kept until their passes have cost this many whole ones, to repay their drawing.</summary>
    private const double LeastUse = 1.5;

    private Shortcut? _current;
    private int _expires;

    /// <summary>The one for the passes after so many cycles.</summary>
    public Shortcut At(int cycles)
    {
        if (_current is null || cycles >= _expires)
        {
            int longest = (int)Math.Clamp(LeastUse / (_current?.Cost ?? 1), SettledLife, LongestLife);
            Dispose();
            (_current, _expires) = (new(isForSample), cycles + Math.Clamp(cycles, ShortestLife, longest));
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

namespace MLNet.Mixtures.Tests;

/// <summary>Hears of progress on the working thread, so that a test can act at a known step.</summary>
internal class Listener<T>(Action<T> listen) : IProgress<T>
{
    public void Report(T value) => listen(value);
}

/// <summary>One for a fit.</summary>
internal sealed class Listener(Action<MixtureProgress> listen) : Listener<MixtureProgress>(listen);

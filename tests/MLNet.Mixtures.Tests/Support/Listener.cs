namespace MLNet.Mixtures.Tests;

/// <summary>Hears of progress on the fit's own thread, so that a test can act at a known step.</summary>
internal sealed class Listener(Action<MixtureProgress> listen) : IProgress<MixtureProgress>
{
    public void Report(MixtureProgress value) => listen(value);
}

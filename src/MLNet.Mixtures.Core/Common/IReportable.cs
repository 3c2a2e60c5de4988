using MLNet.Mixtures.Common;

namespace MLNet.Mixtures;

/// <summary>
/// A fit, detector or transformer that <c>MixturePage</c>, in MLNet.Mixtures.Plotting, can report on. Only this library's own
/// types implement it.
/// </summary>
/// <typeparam name="TData">The form in which it takes rows.</typeparam>
public interface IReportable<in TData>
{
    /// <summary>Reads the rows once.</summary>
    internal PageContent Show(TData data);
}

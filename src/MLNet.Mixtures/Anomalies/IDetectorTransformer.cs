using Microsoft.ML;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Either of our detectors in a pipeline.</summary>
internal interface IDetectorTransformer
{
    /// <summary>The same transformer with another threshold.</summary>
    ITransformer With(Func<Detector, Detector> change);
}

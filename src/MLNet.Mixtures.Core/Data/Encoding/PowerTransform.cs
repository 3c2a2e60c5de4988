using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Data;

/// <summary>
/// A smooth one-to-one map of the whole line, which takes out a feature's skew and standardises it. With
/// y = (x − origin) / width, it is y where that is negative, and elsewhere ((1 + y)^power − 1) / power, or log(1 + y) for a
/// power of 0.
/// </summary>
/// <param name="Origin">For a skewed feature, the end of its values that has no tail.</param>
/// <param name="Width">Negative if the tail is on the left.</param>
/// <param name="Power">From 0 to 1, which leaves the shape as it is.</param>
/// <param name="Centre">Is subtracted from the result.</param>
/// <param name="Scale">Then divides it.</param>
internal sealed record PowerTransform(double Origin, double Width, double Power = 1, double Centre = 0, double Scale = 1)
{
    public bool IsSkewed => Power < 1;

    /// <summary>The log of the slope where that is steepest.</summary>
    public double LogSlope => -Math.Log(Math.Abs(Width) * Scale);

    /// <summary>The mapped value, and how far the log of the slope there is below <see cref="LogSlope"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public (double Value, double Flattening) Apply(double raw)
    {
        double y = (raw - Origin) / Width;
        if (!(IsSkewed && y > 0))
            return ((y - Centre) / Scale, 0);

        double log = Math.Log(1 + y);
        return (((Power == 0 ? log : (Math.Exp(Power * log) - 1) / Power) - Centre) / Scale, (1 - Power) * log);
    }

    public double Invert(double value)
    {
        double y = value * Scale + Centre;
        if (IsSkewed && y > 0)
            y = (Power == 0 ? Math.Exp(y) : Math.Pow(1 + Power * y, 1 / Power)) - 1;

        // The logarithm of a heavy-tailed feature can be drawn beyond the range of doubles.
        return Math.Clamp(Origin + Width * y, -1e100, 1e100);
    }
}

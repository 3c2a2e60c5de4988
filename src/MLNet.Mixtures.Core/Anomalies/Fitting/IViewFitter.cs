using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Fits the members of one view. Rows go by their positions in the <see cref="DetectorSample"/>.</summary>
internal interface IViewFitter
{
    /// <summary>The view, without members.</summary>
    View View { get; }

    /// <summary>The rows that they may learn from.</summary>
    int[] Rows { get; }

    MemberFit[] Fit();

    /// <summary>The members of that fit, as they would be without some of the rows. Several threads may call it at once.</summary>
    Member[] Refit(Func<int, bool> isAllowed);
}

/// <summary>A member, and how its run ended.</summary>
/// <param name="Member">The member.</param>
/// <param name="Family">What was fitted.</param>
/// <param name="Cycles">The number made.</param>
/// <param name="HasConverged">Whether it met the tolerance.</param>
/// <param name="LogLikelihood">Gives that of its rows, which may take a pass.</param>
internal sealed record MemberFit(Member Member, Family Family, int Cycles, bool HasConverged, Func<double> LogLikelihood);

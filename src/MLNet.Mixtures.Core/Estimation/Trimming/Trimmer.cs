using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>Finds the rule by which a fit leaves out its outliers.</summary>
/// <param name="Rule">The rule so far.</param>
/// <param name="Sample">The rows that its cut is set on.</param>
/// <param name="Fitter">Fits its mixtures.</param>
internal sealed record Trimmer(TrimRule Rule, RowStore Sample, QuickFitter Fitter)
{
    /// <summary>A floor high enough that rounded or repeated values do not make everything near them look odd.</summary>
    public const double WideFloor = 0.01;

    /// <summary>Concentration steps gain most in the first two or three (Rousseeuw and Van Driessen, 1999).</summary>
    private const int Rounds = 5;

    public static int SampleSizeFor(int features) => Math.Clamp((1 << 21) / features, 256, 1 << 14);

    /// <summary>
    /// A trimming that assumes no particular model. It goes by several small mixtures, each refitted without the rows that
    /// it finds least likely, so that outliers do not get a component of their own and pass for normal.
    /// </summary>
    public static Trimmer ByConsensus(
        RowStore rows,
        double fraction,
        QuickFitter fitter,
        FeatureScales scales,
        Random random,
        bool sparesCores = true
    )
    {
        RowStore sample = RowSampler.Sample(rows.WithoutLabels(), SampleSizeFor(rows.FeatureCount), random.Next(), guide: null);
        var rule = new TrimRule(fraction, [Mixture.Of(fitter.Overall())], [], UncommonLevels.Of(scales));
        var crude = new Trimmer(rule.CutOn(sample), sample, fitter);
        RowStore central = crude.Keep(sample);

        Mixture[] mixtures = QuickFitter.ForEach(
            QuickFitter.Supported([1, 2, 4], central),
            rows.Scheduler,
            random,
            (count, family, own) =>
                crude.Concentrate(fitter.Seed(central, count, family, own), fitter.Rule(family), sample, []).Mixture
        );
        ComponentCore[] cores = sparesCores
            ? ComponentCore.Find(sample, Math.Clamp(1 - 2 * fraction, 0.5, 0.8), fitter, random)
            : [];
        return crude with { Rule = (rule with { Mixtures = mixtures, Cores = cores }).CutOn(sample) };
    }

    /// <summary>The rule of <see cref="ByConsensus"/>, with mixtures that are fitted to few of a sample's rows.</summary>
    public static TrimRule QuickRule(
        RowStore sample,
        double fraction,
        QuickFitter fitter,
        FeatureScales scales,
        Random random,
        bool sparesCores
    )
    {
        RowStore few = RowSampler.Sample(sample, Math.Clamp((1 << 15) / sample.FeatureCount, 256, 4096), random.Next(), null);
        return ByConsensus(few, fraction, fitter, scales, random, sparesCores).Rule.CutOn(sample);
    }

    /// <summary>
    /// Alternates between fitting a mixture to the rows kept and letting it choose them. Returns it, and the rule
    /// that goes by it.
    /// </summary>
    /// <param name="mixture">The start.</param>
    /// <param name="update">Its M-step.</param>
    /// <param name="rows">A sample to fit on.</param>
    /// <param name="labelRows">How many rows have each label. One round may trim all of a label's, and the next not.</param>
    public (Mixture Mixture, TrimRule Rule) Concentrate(Mixture mixture, UpdateRule update, RowStore rows, long[] labelRows)
    {
        Trimmer trimming = this;
        for (int round = 0; round < Rounds; round++)
        {
            mixture = Fitter.Improve(trimming.Keep(rows), mixture.WithRoomFor(labelRows), update, cycles: 3);
            trimming = this with { Rule = (Rule with { Mixtures = [mixture] }).CutOn(Sample) };
        }

        return (mixture.WithRoomFor(labelRows), trimming.Rule);
    }

    /// <summary>A copy of the rows that are kept; all of them if none would be.</summary>
    private RowStore Keep(RowStore rows) =>
        rows.Select(Rule.KeptRows(rows).Select(row => new RowChoice(row))) is { Count: > 0 } kept ? kept : rows;
}

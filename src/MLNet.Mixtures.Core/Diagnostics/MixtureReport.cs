using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Selection;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>What a fit chose and how it went. It is immutable, and all of it describes the model returned.</summary>
public sealed class MixtureReport : IAccount
{
    /// <summary>The winner and its nearest rivals.</summary>
    private const int ShownCandidates = 3;

    private FittedMixture _model;
    private Overlap _overlap = Overlap.Unknown;

    internal MixtureReport(FittedMixture model) => _model = model;

    /// <summary>The number of clusters. In a Gaussian mixture each is one component.</summary>
    public int NumberOfClusters => _model.NumberOfClusters;

    /// <summary>The number of components. It is greater if some cluster of a table is made of several.</summary>
    public int NumberOfComponents => _model.Mixture.Count;

    /// <summary>The features of a table, each with its kind; empty for a Gaussian mixture.</summary>
    public IReadOnlyList<MixtureFeature> Features => _model.IsPlain ? [] : _model.Features;

    /// <summary>Those of the t distribution that continuous features follow within a component; null for a Gaussian.</summary>
    public double? DegreesOfFreedom => _model.Densities[0].Freedom;

    /// <summary>
    /// The covariance structure. For a table it is that of the continuous features, or diagonal if there are none.
    /// </summary>
    public CovarianceType Covariance => Structure.Type;

    /// <summary>The number of factors; null unless <see cref="Covariance"/> has factors.</summary>
    public int? NumberOfFactors => (Structure as FactorStructure)?.Factors;

    /// <summary>The structure of the factors' noise; null unless <see cref="Covariance"/> has factors.</summary>
    public CovarianceType? FactorNoise => (Structure as FactorStructure)?.Noise.Type;

    /// <summary>
    /// Whether <see cref="Covariance"/> compares features with one another, so that rescaling a single feature would
    /// give other clusters.
    /// </summary>
    public bool DependsOnUnits => _model.IsPlain && Structure.DependsOnUnits;

    /// <summary>The solver that made the final run.</summary>
    public MixtureSolver Solver { get; internal init; }

    /// <summary>What candidates were compared by, after the adjustments that <see cref="MixtureCandidate.Score"/> describes.</summary>
    public SelectionCriterion Criterion { get; internal init; }

    /// <summary>The seed that repeats this fit.</summary>
    public int Seed { get; internal init; }

    /// <summary>The number of rows fitted, without those skipped or trimmed.</summary>
    public long RowCount { get; internal init; }

    /// <summary>The n of BIC: the sum of those rows' weights, or their effective number if they are sampling weights.</summary>
    public double TotalWeight { get; internal init; }

    /// <summary>The number of parameters that were estimated.</summary>
    public long ParameterCount { get; internal init; }

    /// <summary>The sum over the rows of weight × log-density.</summary>
    public double LogLikelihood => LogLikelihoodTrace[^1];

    /// <summary>
    /// −2 × <see cref="LogLikelihood"/> + <see cref="ParameterCount"/> × ln <see cref="TotalWeight"/>; lower is better.
    /// </summary>
    public double Bic => Criteria.Bic(LogLikelihood, ParameterCount, TotalWeight);

    /// <summary>−2 × <see cref="LogLikelihood"/> + 2 × <see cref="ParameterCount"/>; lower is better.</summary>
    public double Aic => 2 * (ParameterCount - LogLikelihood);

    /// <summary>
    /// <see cref="Bic"/> − 2 × the sum over the rows of the log of the largest posterior; lower is better. It is estimated or
    /// unknown where <see cref="Entropy"/> is.
    /// </summary>
    public double Icl => Bic + 2 * Overlap.Doubt;

    /// <summary>
    /// The sum over the rows and clusters of −weight × posterior × ln posterior: 0 if every row's cluster is certain. Beyond
    /// 16,384 rows it is estimated from that many. It is NaN for a model that was given, regrouped, or saved by version 1.0.
    /// </summary>
    public double Entropy => Overlap.Entropy;

    /// <summary>The number of cycles in the final run. An extrapolation that was tried and dropped counts as one.</summary>
    public int Iterations => LogLikelihoodTrace.Count - 1;

    /// <summary>Whether the final run met the tolerance before the limit on cycles.</summary>
    public bool Converged { get; internal init; }

    /// <summary>
    /// The log-likelihood at the start of the final run and after each of its cycles. Under a prior it may fall. In a
    /// large accelerated fit the last is exact, and earlier ones are close lower bounds.
    /// </summary>
    public IReadOnlyList<double> LogLikelihoodTrace
    {
        get;
        internal init => field = Array.AsReadOnly([.. value]);
    } = [];

    /// <summary>Every size and structure that was tried, best first; empty if there was an initial model.</summary>
    public IReadOnlyList<MixtureCandidate> Candidates
    {
        get;
        internal init => field = Array.AsReadOnly([.. value]);
    } = [];

    /// <summary>The best candidate of each other size that was nearly as good as the one chosen.</summary>
    public IReadOnlyList<MixtureCandidate> CloseCandidates => field ??= Array.AsReadOnly([.. Ranking.Close()]);

    /// <summary>Everything that was skipped, repaired or left in doubt.</summary>
    public IReadOnlyList<string> Warnings => field ??= MixtureWarning.TextsOf(WarningDetails);

    /// <summary>The same warnings, each with a kind that a program can test.</summary>
    public IReadOnlyList<MixtureWarning> WarningDetails
    {
        get;
        internal init => field = Array.AsReadOnly([.. value]);
    } = [];

    internal CovarianceStructure Structure { get; init; } = MatrixStructure.Of(CovarianceType.Full);

    internal Overlap Overlap
    {
        get => _overlap;
        init => _overlap = value;
    }

    internal Ranking Ranking => new(this);

    /// <summary>A summary, with the best few candidates and every warning.</summary>
    public override string ToString() =>
        Text.Lines(
            [Heading(), .. Figures(), .. FeatureLines(), .. Candidates.Count > 1 ? Choice() : [], .. AboutUnits(), .. Doubts()],
            indent: "  "
        );

    /// <summary>The report on a model that was given and not fitted.</summary>
    internal static MixtureReport OfGiven(FittedMixture model) =>
        new(model)
        {
            Structure = model.Cores is { } cores
                ? StructureRequest.Describing(cores).WithoutSearch(cores.FeatureCount)!
                : MatrixStructure.Of(CovarianceType.Diagonal),
            LogLikelihoodTrace = [double.NaN],
            WarningDetails =
            [
                new(WarningKind.GivenModel, "The model was given and not fitted here, so there is no likelihood to report."),
            ],
        };

    /// <summary>The report on a fit or an update.</summary>
    /// <param name="model">The result.</param>
    /// <param name="set">The rows.</param>
    /// <param name="run">The run over them that gave it.</param>
    /// <param name="method">How that was asked for.</param>
    /// <param name="candidates">Those of the search, if there was one.</param>
    /// <param name="warnings">What was left in doubt.</param>
    internal static MixtureReport Of(
        FittedMixture model,
        TrainingSet set,
        RunResult run,
        (MixtureSolver Solver, SelectionCriterion Criterion, int Seed) method,
        CandidateList candidates,
        IEnumerable<MixtureWarning> warnings
    )
    {
        var (offset, skews) = (set.Offset(model.Mixture, run.LogLikelihood), set.Coding.SkewCount);
        candidates = candidates.Select(entry =>
            entry with
            {
                Parameters = entry.Parameters + skews,
                Score = entry.Score - 2 * set.LogFactor,
            }
        );
        return new(model)
        {
            Structure = run.Rule.Family.Structure,
            Solver = method.Solver,
            Criterion = method.Criterion,
            Seed = method.Seed,
            RowCount = set.Rows.Summary.Count,
            TotalWeight = set.Rows.TotalWeight,
            ParameterCount = run.Rule.ParameterCount(run.Mixture) + skews,
            Overlap = Overlap.Of(set.Rows, run.Mixture),
            Converged = run.Converged,
            LogLikelihoodTrace = [.. run.Trace.Select(logLikelihood => logLikelihood + offset)],
            Candidates = [.. MixtureCandidate.Of(candidates, run.LogLikelihood, offset, set.Rows.TotalWeight)],
            WarningDetails = [.. warnings],
        };
    }

    internal string Heading() => Components() + (RowCount > 0 ? $", fitted to {Text.Count(RowCount, "row")}" : "");

    internal IEnumerable<string> Figures()
    {
        if (double.IsNaN(LogLikelihood))
            yield break;

        yield return Invariant(
            $"Log-likelihood {LogLikelihood:F3}, {Text.Count(ParameterCount, "parameter")}, BIC {Bic:F2}, AIC {Aic:F2}"
        ) + (double.IsNaN(Entropy) ? "" : Invariant($", ICL {Icl:F2}, entropy {Entropy:F2}"));
        yield return $"{Solver.ToString().ToUpperInvariant()} {(Converged ? "converged" : "had not converged")} after "
            + Text.Count(Iterations, "cycle");
    }

    internal IEnumerable<string> FeatureLines() =>
        MixtureFeature
            .ByKind(Features)
            .Concat(
                Features.Where(feature => feature.IsSameInAllClusters).Select(feature => feature.Name).ToArray() is [_, ..] shared
                    ? [$"The same in all clusters: {Text.Join(shared)}"]
                    : []
            );

    internal IEnumerable<string> AboutUnits()
    {
        if (DependsOnUnits)
        {
            yield return $"{Structure} depends on the features' units. If those are arbitrary, standardise the features, "
                + (
                    FactorNoise is null
                        ? "or set Covariance to Full, Tied or Diagonal."
                        : "or set FactorNoise to Diagonal or TiedDiagonal."
                );
        }
    }

    /// <summary>A line for each thing that a reader of the clusters should know.</summary>
    internal IEnumerable<string> Doubts() => Ranking.AboutSize().Concat(MixtureWarning.LinesOf(WarningDetails));

    /// <summary>A model's summary, and then those lines.</summary>
    internal string WithDoubts(string summary) => string.Join(Environment.NewLine, Doubts().Prepend(summary));

    /// <summary>The same report for the same density in other clusters.</summary>
    internal MixtureReport For(FittedMixture regrouped)
    {
        var copy = (MixtureReport)MemberwiseClone();
        (copy._model, copy._overlap) = (regrouped, Overlap.Unknown);
        return copy;
    }

    private string Components() =>
        _model.IsPlain
            ? $"{Text.Count(NumberOfClusters, "component")} with {Structure} covariance"
            : Text.Count(NumberOfClusters, "cluster")
                + (NumberOfComponents > NumberOfClusters ? $" made of {NumberOfComponents} components" : "")
                + (_model.Coding.JointCount == 0 ? "" : $" with {Structure} covariance")
                + (DegreesOfFreedom is { } freedom ? Invariant($" and heavy tails ({freedom:F1} degrees of freedom)") : "");

    private IEnumerable<string> Choice() =>
        [
            $"Chosen by score from {Candidates.Count} candidates, where K counts {Ranking.Unit}s. The best were:",
            .. Candidates.Take(ShownCandidates).Select(candidate => $"  {candidate}"),
            Ranking.Method,
            .. Ranking.AboutOrder(),
        ];
}

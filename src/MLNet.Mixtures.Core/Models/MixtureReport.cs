using MLNet.Mixtures.Basics;
using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Search;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>What a fit chose and how it went. It is immutable, and all of it describes the model returned.</summary>
public sealed class MixtureReport : IAccount
{
    private MixtureModel? _table;

    internal MixtureReport() { }

    internal MixtureReport(MixtureModel table) => _table = table;

    /// <summary>The number of clusters. In a Gaussian mixture each is one component.</summary>
    public int NumberOfClusters
    {
        get => _table?.NumberOfClusters ?? field;
        internal init;
    }

    /// <summary>The number of components. It is greater if some cluster of a table is made of several.</summary>
    public int NumberOfComponents => _table?.NumberOfComponents ?? NumberOfClusters;

    /// <summary>The features of a table, each with its kind; empty for a Gaussian mixture.</summary>
    public IReadOnlyList<MixtureFeature> Features => Table?.Features ?? [];

    /// <inheritdoc cref="MixtureModel.DegreesOfFreedom"/>
    public double? DegreesOfFreedom => Table?.DegreesOfFreedom;

    /// <summary>
    /// The covariance structure. For a table it is that of the continuous features, or diagonal if there are none.
    /// </summary>
    public CovarianceType Covariance => Family.Type;

    /// <summary>The number of factors; null unless <see cref="Covariance"/> has factors.</summary>
    public int? NumberOfFactors => (Family as FactorStructure)?.Factors;

    /// <summary>The structure of the factors' noise; null unless <see cref="Covariance"/> has factors.</summary>
    public CovarianceType? FactorNoise => (Family as FactorStructure)?.Noise.Type;

    /// <summary>
    /// Whether <see cref="Covariance"/> compares features with one another, so that rescaling a single feature would
    /// give other clusters.
    /// </summary>
    public bool DependsOnUnits => Table is null && Family.DependsOnUnits;

    /// <summary>The solver that made the final run.</summary>
    public MixtureSolver Solver { get; internal init; }

    /// <summary>What candidates were compared by.</summary>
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

    /// <summary>Everything that was skipped, repaired or left in doubt.</summary>
    public IReadOnlyList<string> Warnings => field ??= MixtureWarning.TextsOf(WarningDetails);

    /// <summary>The same warnings, each with a kind that a program can test.</summary>
    public IReadOnlyList<MixtureWarning> WarningDetails
    {
        get;
        internal init => field = Array.AsReadOnly([.. value]);
    } = [];

    internal GaussianFamily Family { get; init; } = CovarianceStructure.Of(CovarianceType.Full);

    /// <summary>The model, if it is a table's.</summary>
    internal MixtureModel? Table
    {
        get => _table;
        init => _table = value;
    }

    /// <summary>A summary, with the best few candidates and every warning.</summary>
    public override string ToString()
    {
        List<string> lines =
        [
            $"{Components()}, fitted to {Text.Count(RowCount, "row")}",
            Invariant($"  Log-likelihood {LogLikelihood:F3}, {Text.Count(ParameterCount, "parameter")}, BIC {Bic:F2}"),
            $"  {Solver.ToString().ToUpperInvariant()} {(Converged ? "converged" : "had not converged")} after "
                + $"{Text.Count(Iterations, "cycle")}",
        ];
        lines.AddRange(FeatureLines());
        if (Candidates.Count > 1)
        {
            lines.AddRange([
                $"  Chosen by {Criterion} from {Candidates.Count} candidates, of which the best were:",
                .. Candidates.Take(3).Select(candidate => $"    {candidate}"),
            ]);
        }

        if (DependsOnUnits)
        {
            lines.Add(
                $"  {Family} depends on the features' units. If those are arbitrary, standardise the features, "
                    + (
                        FactorNoise is null
                            ? "or set Covariance to Full, Tied or Diagonal."
                            : "or set FactorNoise to Diagonal or TiedDiagonal."
                    )
            );
        }

        lines.AddRange(MixtureWarning.LinesOf(WarningDetails));
        return string.Join(Environment.NewLine, lines);
    }

    /// <summary>A line for each thing that a reader of the clusters should know.</summary>
    internal IEnumerable<string> Doubts() => WarningDetails.Select(warning => $"Warning: {warning}");

    /// <summary>The same report for the same density in other clusters.</summary>
    internal MixtureReport For(MixtureModel regrouped)
    {
        var copy = (MixtureReport)MemberwiseClone();
        copy._table = regrouped;
        return copy;
    }

    private string Components() =>
        Table is null
            ? $"{Text.Count(NumberOfClusters, "component")} with {Family} covariance"
            : Text.Count(NumberOfClusters, "cluster")
                + (NumberOfComponents > NumberOfClusters ? $" made of {NumberOfComponents} components" : "")
                + (Table.CoreModel is null ? "" : $" with {Family} covariance")
                + (DegreesOfFreedom is { } freedom ? Invariant($" and heavy tails ({freedom:F1} degrees of freedom)") : "");

    private IEnumerable<string> FeatureLines() =>
        MixtureFeature
            .ByKind(Features)
            .Concat(
                Features.Where(feature => feature.IsSameInAllClusters).Select(feature => feature.Name).ToArray() is [_, ..] shared
                    ? [$"  The same in all clusters: {Text.Join(shared)}"]
                    : []
            );
}

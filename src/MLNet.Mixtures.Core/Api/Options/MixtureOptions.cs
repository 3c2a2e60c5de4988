using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Selection;
using static MLNet.Mixtures.Common.Argument;

namespace MLNet.Mixtures;

/// <summary>How to fit a mixture. What is left unset is chosen from the data, and the report says what was chosen.</summary>
public class MixtureOptions
{
    /// <summary>
    /// The number of components. Unset: chosen by <see cref="Criterion"/>, up to <see cref="MaximumNumberOfClusters"/>.
    /// </summary>
    public int? NumberOfClusters { get; set; }

    /// <summary>
    /// The most components to try when <see cref="NumberOfClusters"/> is unset. The search stops sooner when more do
    /// not help.
    /// </summary>
    public int MaximumNumberOfClusters { get; set; } = SearchRecipe.DefaultMostClusters;

    /// <summary>
    /// The covariance structure. Unset: chosen by <see cref="Criterion"/>, or full if there is an
    /// <see cref="InitialModel"/> that is not of factor analysers.
    /// </summary>
    public CovarianceType? Covariance { get; set; }

    /// <summary>
    /// The number of factors in <see cref="CovarianceType.Factor"/> and <see cref="CovarianceType.TiedFactor"/>. Setting
    /// it asks for one of those. Unset: chosen by <see cref="Criterion"/>.
    /// </summary>
    public int? NumberOfFactors { get; set; }

    /// <summary>
    /// The structure of the noise beside the factors: <see cref="CovarianceType.Diagonal"/> as in factor analysis,
    /// <see cref="CovarianceType.Spherical"/> as in probabilistic PCA, or the tied form of either, which all components
    /// share. Setting it asks for factors. Unset: chosen by <see cref="Criterion"/>.
    /// </summary>
    public CovarianceType? FactorNoise { get; set; }

    /// <summary>
    /// A prior on means and covariances, for small samples. The fit is then the mode of the posterior, and the report's
    /// log-likelihood is the plain one there. Unset: maximum likelihood.
    /// </summary>
    public ConjugatePrior? Prior { get; set; }

    /// <summary>What sizes and structures are compared by.</summary>
    public SelectionCriterion Criterion { get; set; } = SelectionCriterion.Bic;

    /// <summary>
    /// When the size or structure is being chosen, take a wide component around a narrow one only if it clearly
    /// improves the fit, which keeps heavy-tailed clusters whole; and spend a given number of components on clusters
    /// before repeated values. Turn it off to get the criterion's own optimum.
    /// </summary>
    public bool PreferDistinctClusters { get; set; } = true;

    /// <summary>Whether weights count rows, or are sampling weights.</summary>
    public WeightKind WeightKind { get; set; }

    /// <summary>
    /// How many starts are raced. Unset: from 1 to 8, by how costly each is. More also lets the search work longer on
    /// large data.
    /// </summary>
    public int? NumberOfStarts { get; set; }

    /// <summary>The solver of the final run over all the rows. Unset: the fastest, which is EM.</summary>
    public MixtureSolver? Solver { get; set; }

    /// <summary>
    /// Whether the final run extrapolates, and large fits skip negligible posteriors and use single precision until their
    /// last two cycles. When false, every pass is exact and the final run gives the textbook iterates.
    /// </summary>
    public bool Accelerate { get; set; } = true;

    /// <summary>Start exactly here: there is no seeding and no search, and the components keep their order.</summary>
    public GaussianMixtureModel? InitialModel { get; set; }

    /// <summary>
    /// The parameters to hold at their values in <see cref="InitialModel"/>, by the component's position in it.
    /// </summary>
    public IReadOnlyDictionary<int, ComponentParameters>? FixedParameters { get; set; }

    /// <summary>
    /// The share of rows to leave out as outliers, from 0 to 0.5: the least likely ones, sparing the core of any
    /// sizeable cluster.
    /// </summary>
    public double TrimmedFraction { get; set; }

    /// <summary>The most cycles in a run. A cycle updates every component once.</summary>
    public int MaximumNumberOfIterations { get; set; } = 1000;

    /// <summary>
    /// Stop when the gain still to come in mean log-likelihood per row is estimated to be below this. 0 runs every
    /// cycle.
    /// </summary>
    public double OptimizationTolerance { get; set; } = 1e-6;

    /// <summary>
    /// A floor under variances, as a share of each feature's own variance within clusters. When the size or structure
    /// is chosen, the floor is also at least the variance that a feature's rounding hides. 0 turns both off.
    /// </summary>
    public double Regularization { get; set; } = VarianceFloor.DefaultRegularization;

    /// <summary>
    /// One seed gives the same bits at any number of threads. Unset: the <c>MLContext</c>'s, or 0 without ML.NET.
    /// </summary>
    public int? Seed { get; set; }

    /// <summary>The most threads to use. Unset: one for each processor.</summary>
    public int? NumberOfThreads { get; set; }

    /// <summary>
    /// Rows, shortlists and the cache of SAGE and CEMM go to a temporary file beyond this. Unset: half of the memory
    /// available to the process, shared with every other fit that leaves it unset.
    /// </summary>
    public long? MemoryBudgetMb { get; set; }

    /// <summary>Where that file goes. Unset: <c>MLContext.TempFilePath</c>, or the system's without ML.NET.</summary>
    public string? TemporaryDirectory { get; set; }

    /// <summary>Told of each step of the search and each cycle of the final run.</summary>
    public IProgress<MixtureProgress>? Progress { get; set; }

    /// <summary>Ends the fit with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>A host's own way to cancel, beside the token.</summary>
    internal Func<bool>? IsCancelledByHost { get; set; }

    /// <summary>A host's own threads, to use in place of the runtime's pool.</summary>
    internal TaskScheduler? ThreadSource { get; set; }

    /// <summary>
    /// The floor for work on the way to the final run. With the floor turned off, only that run may fail for want of
    /// one.
    /// </summary>
    internal double SearchRegularization => Regularization > 0 ? Regularization : VarianceFloor.DefaultRegularization;

    /// <summary>With both size and structure given the user has named the model, and its highest likelihood is wanted.</summary>
    internal bool ChoosesModel => InitialModel is null && (NumberOfClusters is null || !Structure.IsComplete);

    internal StructureRequest Structure => new(Covariance, NumberOfFactors, FactorNoise);

    internal bool PrefersDistinctClusters => PreferDistinctClusters && ChoosesModel;

    /// <summary>
    /// What these ask of a search of some rows. Numbers are taken as they are, with one Gaussian for each cluster.
    /// </summary>
    internal SearchSettings ToSettings(RowSummary rows)
    {
        int? size = NumberOfClusters ?? (rows.LabelCount > 0 ? rows.LabelCount : null);
        return new()
        {
            Size = size,
            MostComponents = size ?? MaximumNumberOfClusters,
            Structure = Structure,
            HeavyTails = false,
            AnyShape = false,
            Prior = Prior,
            Regularization = SearchRegularization,
            Criterion = Criterion,
            PrefersDistinctClusters = PrefersDistinctClusters,
            Starts = NumberOfStarts,
            MostCycles = MaximumNumberOfIterations,
            Tolerance = OptimizationTolerance,
            TakesShortcuts = Accelerate,
            WeightKind = WeightKind,
            Seed = Seed ?? 0,
            Progress = run => Progress?.Report(new MixtureProgress(run, isSearching: true)),
        };
    }

    /// <summary>Checked options for work that has these limits and no others.</summary>
    internal static MixtureOptions OfLimits(
        int? threads,
        long? memoryBudgetMb,
        string? temporaryDirectory,
        CancellationToken token
    ) =>
        new MixtureOptions
        {
            NumberOfThreads = threads,
            MemoryBudgetMb = memoryBudgetMb,
            TemporaryDirectory = temporaryDirectory,
            CancellationToken = token,
        }.ValidatedCopy();

    /// <summary>A copy that later changes to these options cannot reach. Only such a copy goes to a fit.</summary>
    internal MixtureOptions ValidatedCopy()
    {
        var copy = (MixtureOptions)MemberwiseClone();
        copy.FixedParameters = FixedParameters?.ToDictionary();
        copy.Validate();
        return copy;
    }

    /// <summary>Only the threads and cancellation, for reading rows that are not yet the features to fit.</summary>
    internal MixtureOptions Limits() =>
        new()
        {
            NumberOfThreads = NumberOfThreads,
            ThreadSource = ThreadSource,
            CancellationToken = CancellationToken,
            IsCancelledByHost = IsCancelledByHost,
        };

    /// <summary>The checks that need only the number of features, so that they come before any row is read.</summary>
    internal void CheckFeatureCount(int features)
    {
        if (InitialModel is { } model && model.FeatureCount != features)
        {
            throw new ArgumentException(
                $"InitialModel has {Text.Count(model.FeatureCount, "feature")}, but the rows have {features}."
            );
        }

        Require(
            !(NumberOfFactors > features),
            nameof(NumberOfFactors),
            NumberOfFactors,
            $"at most the number of features, {features}, or unset"
        );
        if (Structure.WithoutSearch(features) is { IsDense: true, Type: var type } && features > CovarianceMatrix.MostFeatures)
        {
            throw new ArgumentException(
                $"Covariance is {type}, and such a matrix over {features} features is too large; "
                    + $"the limit is {CovarianceMatrix.MostFeatures}. "
                    + "Use CovarianceType.Factor or a diagonal structure such as CovarianceType.Diagonal, "
                    + "or reduce the features first with PCA (ProjectToPrincipalComponents)."
            );
        }
    }

    /// <summary>Refuses what only a table's trainer can honour, for rows that are taken as plain numbers.</summary>
    internal virtual void RequirePlain() { }

    private protected virtual void Validate()
    {
        const string PositiveOrUnset = "at least 1, or unset",
            NotNegative = "finite and at least 0";
        Require(NumberOfClusters is null or > 0, nameof(NumberOfClusters), NumberOfClusters, PositiveOrUnset);
        Require(MaximumNumberOfClusters > 0, nameof(MaximumNumberOfClusters), MaximumNumberOfClusters, "at least 1");
        Require(
            Enum.IsDefined(Covariance ?? default),
            nameof(Covariance),
            Covariance,
            $"a member of {nameof(CovarianceType)}, or unset"
        );
        Require(NumberOfFactors is null or > 0, nameof(NumberOfFactors), NumberOfFactors, PositiveOrUnset);
        Require(
            FactorNoise is null || FactorStructure.Noises.Contains(FactorNoise.Value),
            nameof(FactorNoise),
            FactorNoise,
            $"one of {Text.Join(FactorStructure.Noises)}, or unset"
        );
        Require(
            Covariance is null || CovarianceStructure.HasFactors(Covariance) || !Structure.WantsFactors,
            nameof(Covariance),
            Covariance,
            $"Factor, TiedFactor or unset when {nameof(NumberOfFactors)} or {nameof(FactorNoise)} is set"
        );
        Prior?.Validate();
        Require(Enum.IsDefined(Criterion), nameof(Criterion), Criterion, $"a member of {nameof(SelectionCriterion)}");
        Require(Enum.IsDefined(WeightKind), nameof(WeightKind), WeightKind, $"a member of {nameof(Mixtures.WeightKind)}");
        Require(NumberOfStarts is null or > 0, nameof(NumberOfStarts), NumberOfStarts, PositiveOrUnset);
        Require(Enum.IsDefined(Solver ?? default), nameof(Solver), Solver, $"a member of {nameof(MixtureSolver)}, or unset");
        Require(TrimmedFraction is >= 0 and <= 0.5, nameof(TrimmedFraction), TrimmedFraction, "from 0 to 0.5");
        Require(MaximumNumberOfIterations > 0, nameof(MaximumNumberOfIterations), MaximumNumberOfIterations, "at least 1");
        Require(
            OptimizationTolerance is >= 0 and < double.PositiveInfinity,
            nameof(OptimizationTolerance),
            OptimizationTolerance,
            NotNegative
        );
        Require(Regularization is >= 0 and < double.PositiveInfinity, nameof(Regularization), Regularization, NotNegative);
        Require(NumberOfThreads is null or > 0, nameof(NumberOfThreads), NumberOfThreads, PositiveOrUnset);
        Require(MemoryBudgetMb is null or > 0, nameof(MemoryBudgetMb), MemoryBudgetMb, PositiveOrUnset);
        Require(
            TemporaryDirectory is null || Directory.Exists(TemporaryDirectory),
            nameof(TemporaryDirectory),
            $"'{TemporaryDirectory}'",
            "a directory that exists, or unset"
        );

        int given = InitialModel?.Components.Count ?? 0;
        Require(
            InitialModel is null || (NumberOfClusters ?? given) == given,
            nameof(NumberOfClusters),
            NumberOfClusters,
            $"unset, or {given} to match InitialModel"
        );
        if (FixedParameters is { Count: > 0 } && InitialModel is null)
        {
            throw new ArgumentException(
                "FixedParameters holds parameters at their values in InitialModel, which is unset. Set it too.",
                nameof(FixedParameters)
            );
        }

        foreach (var (component, held) in FixedParameters ?? Enumerable.Empty<KeyValuePair<int, ComponentParameters>>())
        {
            Require(
                component >= 0 && component < given && (held & ~ComponentParameters.All) == 0,
                nameof(FixedParameters),
                $"{held} for component {component}",
                $"members of {nameof(ComponentParameters)} for components from 0 to {given - 1}"
            );
        }
    }
}

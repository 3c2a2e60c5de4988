namespace MLNet.Mixtures;

// Everything that travels. A question says all that a freshly activated grain needs to answer it.

/// <summary>Asks for a partition's summary, or else for a pass or a sample.</summary>
/// <param name="Id">Asking again with the same id collects the same work and does not repeat it.</param>
/// <param name="Source">The registered source.</param>
/// <param name="Partition">One of its partitions.</param>
/// <param name="Features">The features to use; null for all.</param>
/// <param name="Mixture">The parameters of a pass, or the guide of a sample.</param>
/// <param name="Pass">Set for a pass.</param>
/// <param name="Sample">Set for a sample.</param>
[GenerateSerializer, Immutable, Alias("mixtures.question")]
internal sealed record Question(
    long Id,
    string Source,
    string Partition,
    int[]? Features,
    ComponentMessage[]? Mixture,
    PassMessage? Pass,
    SampleMessage? Sample
);

/// <summary>A <see cref="PassRequest"/>, and the id of the cached pass that it builds on, if any.</summary>
[GenerateSerializer, Immutable, Alias("mixtures.pass")]
internal sealed record PassMessage(int Scatter, int? Component, bool Cached, long? Follows);

[GenerateSerializer, Immutable, Alias("mixtures.sample")]
internal sealed record SampleMessage(int Size, int Seed);

[GenerateSerializer, Immutable, Alias("mixtures.component")]
internal sealed record ComponentMessage(double Weight, double[] Mean, double[] Covariance)
{
    public static ComponentMessage[] Of(Mixture mixture) =>
        [
            .. mixture.Select(component => new ComponentMessage(
                component.Weight,
                component.Mean,
                component.Covariance.Matrix.Values
            )),
        ];

    /// <summary>The component, reusing the factors of <paramref name="previous"/> if its covariance is the same.</summary>
    public Component ToComponent(Component? previous) =>
        new(
            Weight,
            Mean,
            previous is not null
            && Covariance.AsSpan().SequenceEqual(previous.Covariance.Matrix.Values)
            && previous.Mean.Length == Mean.Length
                ? previous.Covariance
                : CovarianceMatrix.Create(new SquareMatrix(Mean.Length, Covariance))
        );
}

/// <summary>A grain's reply.</summary>
/// <param name="Fingerprint">Of the rows, so that a partition that has changed on being loaded again is noticed.</param>
/// <param name="Values">The statistics of a pass; or for each sampled row its weight, its label and its values.</param>
/// <param name="Summary">Set if that was the question.</param>
/// <param name="LostCache">The pass that this one builds on was made by an activation that has gone.</param>
/// <param name="Failure">
/// Why there is no answer. It travels as text, since the host's exception types may be unknown to the client.
/// </param>
[GenerateSerializer, Immutable, Alias("mixtures.answer")]
internal sealed record Answer(
    uint Fingerprint,
    double[] Values,
    SummaryMessage? Summary = null,
    bool LostCache = false,
    string? Failure = null
);

[GenerateSerializer, Immutable, Alias("mixtures.summary")]
internal sealed record SummaryMessage(
    double[] Minimums,
    double[] Maximums,
    double TotalWeight,
    double TotalSquaredWeight,
    long[] Counts,
    string[]? FeatureNames
)
{
    public static SummaryMessage Of(RowSummary rows, IEnumerable<string>? names) =>
        new(
            rows.Minimums,
            rows.Maximums,
            rows.TotalWeight,
            rows.TotalSquaredWeight,
            [
                rows.Count,
                rows.LabelCount,
                rows.RowsWithGaps,
                rows.ZeroWeightRows,
                rows.BadWeightRows,
                rows.InfiniteRows,
                rows.FractionalWeightRows,
            ],
            names?.ToArray()
        );

    public RowSummary ToSummary() =>
        new(0)
        {
            Minimums = Minimums,
            Maximums = Maximums,
            TotalWeight = TotalWeight,
            TotalSquaredWeight = TotalSquaredWeight,
            Count = Counts[0],
            LabelCount = (int)Counts[1],
            RowsWithGaps = Counts[2],
            ZeroWeightRows = Counts[3],
            BadWeightRows = Counts[4],
            InfiniteRows = Counts[5],
            FractionalWeightRows = Counts[6],
        };
}

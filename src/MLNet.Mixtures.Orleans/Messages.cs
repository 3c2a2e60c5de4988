using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

// Everything that travels. A question says all that a freshly activated grain needs to answer it.

/// <summary>Asks for a partition's summary, or else for a pass, a sample or its texts.</summary>
/// <param name="Id">Asking again with the same id collects the same work and does not repeat it.</param>
/// <param name="Source">The registered source.</param>
/// <param name="Partition">One of its partitions.</param>
/// <param name="View">How the rows are seen.</param>
/// <param name="Pass">Set for a pass.</param>
/// <param name="Sample">Set for a sample.</param>
/// <param name="Mixture">The last piece of the parameters of a pass, or of the guide of a sample.</param>
/// <param name="AsksTexts">Set for the <see cref="PartitionTexts"/>.</param>
/// <param name="PieceLength">The most numbers that one message may carry.</param>
[GenerateSerializer, Immutable, Alias("mixtures.question")]
internal sealed record Question(
    long Id,
    string Source,
    string Partition,
    ViewMessage View,
    PassMessage? Pass = null,
    SampleMessage? Sample = null,
    Piece? Mixture = null,
    bool AsksTexts = false,
    int PieceLength = Wire.LongestPiece
);

/// <summary>The features to use, or null for all; whether to hide the labels; and the coding of a table, or null for its raw rows.</summary>
[GenerateSerializer, Immutable, Alias("mixtures.view")]
internal sealed record ViewMessage(int[]? Features = null, bool HidesLabels = false, string? Coding = null);

/// <summary>Part of a run of numbers: where it starts, the length of the whole run, and its own values.</summary>
[GenerateSerializer, Immutable, Alias("mixtures.piece")]
internal sealed record Piece(int Offset, int Length, double[] Values)
{
    public int End => Offset + Values.Length;
}

/// <summary>A source's partitions, or why they cannot be listed; neither if there is no such source. The limit is the silo's, in bytes.</summary>
[GenerateSerializer, Immutable, Alias("mixtures.listing")]
internal sealed record Listing(
    string[]? Names = null,
    string? Failure = null,
    bool IsTable = false,
    int MessageLimit = int.MaxValue
);

/// <summary>A <see cref="PassRequest"/>.</summary>
/// <param name="Scatter">The moments to gather.</param>
/// <param name="Components">The first component to gather them for and the one past the last; null for all.</param>
/// <param name="Cached">Whether densities are kept.</param>
/// <param name="Follows">The id of the cached pass that it builds on, if any.</param>
/// <param name="Shortcut">The id of the first pass under its shortcut, if it has one.</param>
[GenerateSerializer, Immutable, Alias("mixtures.pass")]
internal sealed record PassMessage(int Scatter, int[]? Components, bool Cached, long? Follows, long? Shortcut);

[GenerateSerializer, Immutable, Alias("mixtures.sample")]
internal sealed record SampleMessage(int Size, int Seed);

/// <summary>A grain's reply.</summary>
/// <param name="Fingerprint">Of the rows, so that a partition that has changed on being loaded again is noticed.</param>
/// <param name="Values">
/// The statistics of a pass; or for each sampled row its weight, its label and its values; or the texts.
/// A grain sends the first piece.
/// </param>
/// <param name="Summary">Set if that was the question.</param>
/// <param name="LostCache">The pass that this one builds on was made by an activation that has gone.</param>
/// <param name="Failure">
/// Why there is no answer. It travels as text, since the host's exception types may be unknown to the client.
/// </param>
[GenerateSerializer, Immutable, Alias("mixtures.answer")]
internal sealed record Answer(
    uint Fingerprint,
    Piece? Values = null,
    SummaryMessage? Summary = null,
    bool LostCache = false,
    string? Failure = null
);

/// <summary>A <see cref="RowSummary"/>, with what a table's raw rows or <see cref="EncodedRows"/> have besides.</summary>
[GenerateSerializer, Immutable, Alias("mixtures.summary")]
internal sealed record SummaryMessage(
    double[] Minimums,
    double[] Maximums,
    double TotalWeight,
    double TotalSquaredWeight,
    long[] Counts,
    long[] LabelRows,
    int[]? CellTypes = null,
    double MeanLogFactor = 0,
    long[]? Unseen = null
)
{
    public static SummaryMessage Of(RowSummary rows) =>
        new(
            rows.Minimums,
            rows.Maximums,
            rows.TotalWeight,
            rows.TotalSquaredWeight,
            [
                rows.Count,
                rows.FractionalWeightRows,
                rows.IncompleteRows,
                rows.ZeroWeightRows,
                rows.BadWeightRows,
                rows.InfiniteRows,
            ],
            rows.LabelRows
        );

    public RowSummary ToSummary() =>
        new(0)
        {
            Minimums = Minimums,
            Maximums = Maximums,
            TotalWeight = TotalWeight,
            TotalSquaredWeight = TotalSquaredWeight,
            Count = Counts[0],
            FractionalWeightRows = Counts[1],
            IncompleteRows = Counts[2],
            ZeroWeightRows = Counts[3],
            BadWeightRows = Counts[4],
            InfiniteRows = Counts[5],
            LabelRows = LabelRows,
        };
}

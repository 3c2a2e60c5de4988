using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A component of a table: one density over the joint features, if there are any, times one for each of the others.
/// Variances, floors and noise are those of the joint features.
/// </summary>
/// <remarks>The sums are the joint density's, the margins', and one that takes the missing levels.</remarks>
/// <param name="joint">A <see cref="Gaussian"/> or a <see cref="Student"/>.</param>
/// <param name="margins">The rest.</param>
internal sealed class TableDensity(Density? joint, Margins margins) : Density
{
    public Density? Joint { get; } = joint;

    public Margins Margins { get; } = margins;

    /// <summary>The joint density's centre and scale.</summary>
    public Gaussian? Core => Joint as Gaussian ?? (Joint as Student)?.Core;

    /// <summary>Null unless the joint density is a t.</summary>
    public double? Freedom => (Joint as Student)?.Freedom;

    public override int FeatureCount => Layout.FirstLine + Layout.Count;

    public override double LogPeak => Joint?.LogPeak ?? 0;

    public override int FlooredDirections => Joint?.FlooredDirections ?? 0;

    public override double TermSize => (Joint?.TermSize ?? 0) + Layout.Count;

    public override double[] Precisions => Joint?.Precisions ?? [];

    public override int CoordinateCount => JointCoordinates + Layout.Size;

    private MarginLayout Layout => Margins.Layout;

    private int JointCoordinates => Joint?.CoordinateCount ?? 0;

    /// <param name="core">Null if there are no joint features.</param>
    /// <param name="freedom">Null for a Gaussian.</param>
    /// <param name="margins">The rest.</param>
    public static TableDensity Of(Gaussian? core, double? freedom, Margins margins) =>
        new(core is MatrixGaussian matrix && freedom is { } given ? new Student(matrix, given) : core, margins);

    /// <summary>The inverse of <see cref="Parts"/>, for parts that need no checks.</summary>
    public static TableDensity Rebuild(double[][] parts, MarginLayout layout, TableDensity? known) =>
        Of(
            parts.Length > 2 ? GaussianParts.Rebuild(parts[2..], known?.Core) : null,
            parts[1] is [double freedom] ? freedom : null,
            new(layout, parts[0])
        );

    public override bool IsSameAs(Density other) =>
        other is TableDensity alike
        && Margins.Parameters.AsSpan().SequenceEqual(alike.Margins.Parameters)
        && Joint?.IsSameAs(alike.Joint!) != false;

    public override bool HasFormOf(Density other) => other is TableDensity alike && Joint?.HasFormOf(alike.Joint!) != false;

    public override double Variance(int feature) => Joint!.Variance(feature);

    public override double DistanceSquaredTo(Density other)
    {
        var (to, move) = ((TableDensity)other, new double[Layout.Size]);
        Margins.MoveTo(to.Margins, 1, move);
        return (Joint?.DistanceSquaredTo(to.Joint!) ?? 0) + Vectors.Dot(move, move);
    }

    public override void LogDensities(TileWorkspace workspace, double logPeak, Span<double> result)
    {
        if (Joint is null)
            result[..workspace.Tile.PaddedCount].Fill(logPeak);
        else
            Joint.LogDensities(workspace, logPeak, result);
        if (Layout.Count == 0)
            return;

        var tile = MarginTile.Of(workspace, Layout);
        tile.AddLevels(Margins.Table, result);
        tile.AddNormals(Margins.Table, result);
    }

    /// <summary>A level counts by how much less likely it is than the likeliest. Normal margins do not count.</summary>
    public override void Closeness(TileWorkspace workspace, Span<double> result)
    {
        if (Joint is null)
            result[..workspace.Tile.PaddedCount].Clear();
        else
            Joint.Closeness(workspace, result);
        MarginTile.Of(workspace, Layout).AddLevels(Shortfalls, result);
    }

    public override int SumCount(ScatterKind kind) => kind == ScatterKind.None ? 0 : JointSums(kind) + Layout.Size + 1;

    public override void Gather(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums)
    {
        Joint?.Gather(workspace, shares, kind, sums[..JointSums(kind)]);
        if (Layout.Count > 0)
            MarginTile.Of(workspace, Layout).Gather(shares, sums[JointSums(kind)..]);
    }

    public override Moments MomentsOf(double support, ScatterKind kind, ReadOnlySpan<double> sums) =>
        new TableMoments(support, Joint?.MomentsOf(support, kind, sums[..JointSums(kind)]), [.. sums[JointSums(kind)..^1]]);

    public override double CostOf(SquareMatrix noise) => Joint?.CostOf(noise) ?? 0;

    public override void AddNoise(SquareMatrix noise, double weight, ScatterKind kind, Span<double> sums) =>
        Joint?.AddNoise(noise, weight, kind, sums[..JointSums(kind)]);

    public override void MoveTo(Density other, double scale, Span<double> move)
    {
        var to = (TableDensity)other;
        Joint?.MoveTo(to.Joint!, scale, move[..JointCoordinates]);
        Margins.MoveTo(to.Margins, scale, move[JointCoordinates..]);
    }

    public override Moments Follow(ReadOnlySpan<double> move, double scale, double support) =>
        new TableMoments(
            support,
            Joint?.Follow(move[..JointCoordinates], scale, support),
            Margins.Follow(move[JointCoordinates..], scale).Expect(support)
        );

    /// <summary>The margins' parameters, ν or nothing, and then the parts of the core.</summary>
    public override double[][] Parts() => [Margins.Parameters, Freedom is { } freedom ? [freedom] : [], .. Core?.Parts() ?? []];

    /// <summary>The margins' table, with each level's entry less the greatest of its feature.</summary>
    private double[] Shortfalls
    {
        get
        {
            if (field is not null)
                return field;

            double[] table = [.. Margins.Table];
            for (int f = 0; f < Layout.LevelledCount; f++)
            {
                Span<double> logs = table.AsSpan(Layout[f]);
                double greatest = logs[Vectors.IndexOfMax(logs)];
                foreach (ref double log in logs)
                    log -= greatest;
            }

            return field = table;
        }
    }

    private int JointSums(ScatterKind kind) => Joint?.SumCount(kind) ?? 0;
}

using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Cuts the rows' minimum spanning tree into small pieces. Unlike the cells of k-means, these follow a thin curve and do
/// not reach across to the next one.
/// </summary>
internal static class NeighbourCells
{
    /// <summary>A cell stops growing at so many rows, and one with fewer than the least joins its nearest neighbour.</summary>
    public const int MostRows = 20,
        FewestRows = 7;

    /// <summary>The cell of each point, numbered from 0. It takes time as the square of their number.</summary>
    public static int[] Of(double[][] points)
    {
        var (cells, edges) = (new DisjointSets(points.Length), SpanningTree(points).OrderBy(edge => edge.Length).ToArray());
        foreach (var (from, to, _) in edges)
        {
            if (cells.SizeOf(from) + cells.SizeOf(to) <= MostRows)
                cells.Join(from, to);
        }

        foreach (var (from, to, _) in edges)
        {
            if (Math.Min(cells.SizeOf(from), cells.SizeOf(to)) < FewestRows)
                cells.Join(from, to);
        }

        return cells.Numbered();
    }

    /// <summary>By Prim's algorithm, with squared lengths.</summary>
    [MethodImpl(Jit.Hot)]
    private static (int From, int To, double Length)[] SpanningTree(double[][] points)
    {
        (int From, int To, double Length)[] edges =
        [
            .. Enumerable.Range(1, points.Length - 1).Select(to => (0, to, double.MaxValue)),
        ];
        for (int done = 0, newest = 0; done < edges.Length; done++)
        {
            var (from, shortest) = (points[newest], done);
            for (int i = done; i < edges.Length; i++)
            {
                var (to, length) = (points[edges[i].To], 0.0);
                for (int f = 0; f < from.Length; f++)
                    length += (from[f] - to[f]) * (from[f] - to[f]);
                if (length < edges[i].Length)
                    (edges[i].From, edges[i].Length) = (newest, length);
                if (edges[i].Length < edges[shortest].Length)
                    shortest = i;
            }

            (edges[done], edges[shortest]) = (edges[shortest], edges[done]);
            newest = edges[done].To;
        }

        return edges;
    }
}

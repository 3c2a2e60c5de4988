using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// What the training rows never or hardly ever have: levels, and combinations of values. A mixture of a few dozen components
/// cannot hold all of these, and in its density one of them would be lost among the other features.
/// </summary>
/// <param name="Axes">One for each feature of the table.</param>
/// <param name="Tables">Contingency tables of one to three features.</param>
internal sealed record EmptyCells(Axis[] Axes, CellScores[] Tables)
{
    private readonly int[] _used = [.. Tables.SelectMany(table => table.Features).Distinct()];
    private readonly CellScores[] _levels = Array.FindAll(Tables, table => table.Features is [_]);

    /// <summary>Writes a raw row's class in each feature that some table has.</summary>
    [MethodImpl(Jit.Hot)]
    public void Classify(double[] row, int[] classes)
    {
        foreach (int f in _used)
            classes[f] = Axes[f].ClassOf(row[f]);
    }

    /// <summary>The highest score of the cells that a row lies in.</summary>
    [MethodImpl(Jit.Hot)]
    public double Score(int[] classes, bool levelsOnly)
    {
        double highest = 0;
        foreach (CellScores table in levelsOnly ? _levels : Tables)
        {
            if (table.At(Axes, classes) is var score && score > highest)
                highest = score;
        }

        return highest;
    }

    /// <summary>The feature whose level scores highest alone.</summary>
    public int RarestLevel(int[] classes) => _levels.MaxBy(table => table.At(Axes, classes))!.Features[0];

    /// <summary>
    /// A cell is worth a squared deviation of twice its score, which its features share. The one at fault lies in the most.
    /// </summary>
    public void AddSquares(int[] classes, Span<double> totals)
    {
        foreach (CellScores table in Tables)
        {
            double share = 2 * table.At(Axes, classes) / table.Features.Length;
            foreach (int f in table.Features)
                totals[f] += share;
        }
    }

    /// <summary>The terms of a feature's distribution, with less weight on those that would put the row in empty cells.</summary>
    public IEnumerable<MarginalTerm> Discount(MarginalTerm[] terms, int feature, int[] classes)
    {
        int ClassOf(MarginalTerm term) => Axes[feature].ClassOf(term.At(0));
        double ScoreWith(int other)
        {
            int[] changed = [.. classes];
            changed[feature] = other;
            return Tables.Where(table => table.Features.Contains(feature)).Sum(table => table.At(Axes, changed));
        }

        var scores = terms.Select(ClassOf).Distinct().ToDictionary(own => own, ScoreWith);
        double least = scores.Values.Min();
        return terms.Select(term => term with { Weight = term.Weight * Math.Exp(least - scores[ClassOf(term)]) });
    }
}

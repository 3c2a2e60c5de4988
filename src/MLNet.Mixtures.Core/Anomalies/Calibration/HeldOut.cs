using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// A model finds the rows that it was fitted to likelier than fresh ones. So each fifth of the rows is scored by a
/// model that was fitted without it.
/// </summary>
internal sealed class HeldOut
{
    public const double ShareFitted = 1 - 1.0 / Folds;

    /// <summary>The usual number: each refit costs as much as the fit, and with fewer they would be much worse than it.</summary>
    private const int Folds = 5;

    /// <summary>A row with so many copies hardly sways a fit, and fresh copies will tie with it.</summary>
    private const int FewestCopies = 8;

    private readonly int[] _folds;

    /// <summary>Each row's fold; or one more, for the model of all the rows.</summary>
    private readonly int[] _scorers;
    private readonly Scheduler _scheduler;

    /// <param name="rows">The rows.</param>
    /// <param name="learned">Those that the model of all the rows learned from. It can judge the others itself.</param>
    /// <param name="scheduler">Runs the refits.</param>
    /// <param name="random">Deals the rows out.</param>
    public HeldOut(double[][] rows, IEnumerable<int> learned, Scheduler scheduler, Random random)
    {
        (_scheduler, _folds) = (scheduler, [.. rows.Select((_, row) => row % Folds)]);
        random.Shuffle(_folds);

        _scorers = [.. Enumerable.Repeat(Folds, rows.Length)];
        foreach (int row in learned)
            _scorers[row] = _folds[row];

        // Rows with many copies get the very score that fresh copies will.
        foreach (var copies in Enumerable.Range(0, rows.Length).GroupBy(row => Hash(rows[row])))
        {
            foreach (int row in copies.Count() >= FewestCopies ? copies : Enumerable.Empty<int>())
                _scorers[row] = Folds;
        }
    }

    /// <summary>The score of each row.</summary>
    /// <param name="scoring">
    /// Is told which rows a refit may learn from, or null for the model of all the rows, and gives what scores a row. Rows go by
    /// position.
    /// </param>
    public T[] Scores<T>(Func<Func<int, bool>?, Func<int, T>> scoring)
    {
        var scores = new T[_folds.Length];
        _scheduler.For(Folds + 1, fold =>
        {
            Func<int, T>? score = null;
            foreach (int row in Enumerable.Range(0, _folds.Length).Where(row => _scorers[row] == fold))
            {
                _scheduler.Cancellation.ThrowIfRequested();
                scores[row] = (score ??= scoring(fold == Folds ? null : other => _folds[other] != fold))(row);
            }
        });
        return scores;
    }

    /// <summary>FNV-1a over whole values, with the high bits folded down.</summary>
    private static ulong Hash(double[] row)
    {
        ulong hash = 14695981039346656037;
        foreach (double value in row)
        {
            hash = (hash ^ BitConverter.DoubleToUInt64Bits(value)) * 1099511628211;
            hash ^= hash >> 32;
        }

        return hash;
    }
}

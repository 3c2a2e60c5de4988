using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>What a preset has settled about a detector before any member is fitted.</summary>
/// <param name="Coding">The features.</param>
/// <param name="Fitters">One for each view that has members.</param>
/// <param name="Cells">Finds the empty cells; null if no view needs them.</param>
/// <param name="Warnings">What is doubtful about the features.</param>
internal sealed record DetectorPlan(
    TableCoding Coding,
    IViewFitter[] Fitters,
    EmptyCellFinder? Cells,
    IEnumerable<MixtureWarning> Warnings
)
{
    /// <summary>The ensemble with some members for each of the fitters.</summary>
    public Ensemble With(IEnumerable<Member[]> members, EmptyCells? cells) =>
        new(
            Coding,
            [
                .. Fitters.Zip(members, (fitter, own) => fitter.View with { Members = own }),
                .. cells is null ? [] : new[] { PresetViews.Cells, PresetViews.Levels },
            ],
            cells
        );

    /// <summary>Row by row, the raw score in each view from an ensemble that did not learn from the row.</summary>
    public double[][] HeldOutScores(Ensemble whole, DetectorSample sample, Random random)
    {
        HashSet<int>[] learned = Array.ConvertAll(Fitters, fitter => fitter.Rows.ToHashSet());
        EmptyCells? cells = Cells?.Fit(leaveOneOut: true);
        Func<int, double[]> Scoring(Func<int, bool>? isAllowed)
        {
            DetectorScorer all = new(whole),
                refit = isAllowed is null ? all : new(With(Fitters.Select(fitter => fitter.Refit(isAllowed)), cells));
            return row =>
            {
                double[] scores = [.. refit.ScoreViews(sample.Rows[row])];
                for (int v = 0; v < learned.Length && refit != all; v++)
                {
                    // The whole can score a row that a view left out. Refits would each misplace a far clump.
                    if (!learned[v].Contains(row))
                        scores[v] = all.ScoreMembers(v, sample.Rows[row]);
                }

                return scores;
            };
        }

        return new HeldOut(sample.Rows, learned.SelectMany(rows => rows), sample.Scheduler, random).Scores(Scoring);
    }
}

using MLNet.Mixtures.Api;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

/// <summary>
/// Models a table as it is, without ML.NET: numbers, flags and text, with missing values, point masses, skew and heavy
/// tails.
/// </summary>
public static class TableMixture
{
    /// <summary>Infers each feature's kind, and fits a mixture to the rows.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="options">What is left unset is chosen from the data.</param>
    /// <exception cref="ArgumentException">An option is out of range, or a cell does not suit its column.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or every feature is set aside.</exception>
    /// <example>
    /// <code>
    /// var table = new TableData(["Age", "Income", "Spend", "Bonus", "Rating", "Region", "Member"], customers);
    /// var (model, report) = TableMixture.Fit(table, new TableOptions { NumberOfClusters = 3 });
    ///
    /// object?[] row = [70, null, 400, 0, 5, null, true];
    /// int cluster = model.Predict(row);
    /// object?[] filled = model.Impute(row);
    /// object?[][] madeUp = model.Sample(1000, seed: 1);
    /// </code>
    /// </example>
    public static TableFit Fit(TableData table, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        options = (TableOptions)(options ?? new()).ValidatedCopy();
        using var resources = new FitResources(options);
        return new(Fitter.Fit(RawTable.Of(table.Collect(options, resources.Slabs)), options));
    }

    /// <summary>Infers each feature's kind, and fits an anomaly detector. The rows need not be free of anomalies.</summary>
    /// <param name="table">The rows.</param>
    /// <param name="options">Unset: one row in a hundred is flagged.</param>
    /// <exception cref="ArgumentException">An option is out of range, a cell does not suit its column, or the rows have labels.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or every feature is set aside.</exception>
    /// <example>
    /// <code>
    /// MixtureDetector detector = TableMixture.FitDetector(table);
    /// AnomalyReason why = detector.Reasons([70, null, 400, 0, 5, "Mars", true])[0];
    /// </code>
    /// </example>
    public static MixtureDetector FitDetector(TableData table, TableAnomalyOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        options = (TableAnomalyOptions)(options ?? new()).ValidatedCopy();
        using var resources = new FitResources(options);
        return new(new TableDetectorFitter(table.Collect(options, resources.Slabs), options).Fit());
    }
}

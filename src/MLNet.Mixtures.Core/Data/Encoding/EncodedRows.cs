namespace MLNet.Mixtures.Data;

/// <summary>A table's rows as the components see them.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="MeanLogFactor">What a row's raw log-density exceeds its encoded one by, on average.</param>
/// <param name="Unseen">For each feature, the number of rows with a level that the coding does not know.</param>
internal sealed record EncodedRows(ITrainingRows Rows, double MeanLogFactor, long[] Unseen)
{
    /// <summary>Encodes raw rows into a store.</summary>
    public static EncodedRows Of(RowStore raw, TableCoding coding, SlabStore slabs)
    {
        var collector = new RowCollector<double>(coding.Width, slabs, raw.Scheduler);
        var (reader, unseen) = (new RowGroupReader(), new long[raw.FeatureCount]);
        var (values, encoded, logFactor) = (new double[raw.FeatureCount], new double[coding.Width], 0.0);
        foreach (RowGroup rowGroup in raw.RowGroups)
        {
            reader.Open(raw, rowGroup);
            for (int row = 0; row < rowGroup.Count; row++)
            {
                reader.CopyRow<double>(row, values);
                logFactor += reader.Weight(row) * coding.Encode(values, encoded, unseen);
                collector.Add(encoded, reader.Weight(row), reader.Label(row));
            }
        }

        return new(collector.Finish(), raw.Count == 0 ? 0 : logFactor / raw.TotalWeight, unseen);
    }
}

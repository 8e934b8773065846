using FastCluster.Data;

namespace FastCluster;

internal static class DatasetRows
{
    /// <summary>
    /// Up to about so many of the rows that have a value, spread evenly. Each column that has a value keeps one, and there are no weights.
    /// </summary>
    public static Dataset Sample(this Dataset data, int count, bool completeOnly = false)
    {
        int[] usable = [.. Enumerable.Range(0, data.RowCount).Where(row => completeOnly ? data.Mask.MissingIn(row) == 0 : !data.Mask.IsBlank(row))];
        if (usable.Length == data.RowCount && usable.Length <= count)
            return data;
        List<int> rows = [.. new Rng(0).Sample(usable, count)];
        for (int column = 0; column < data.ColumnCount; column++)
        {
            if (rows.TrueForAll(row => data.Mask.IsMissing(row, column)))
                rows.AddRange(usable.Where(row => !data.Mask.IsMissing(row, column)).Take(1));
        }

        var sample = new Dataset<double>(rows.Count, data.ColumnCount, data.ColumnNames) { Categories = data.Categories };
        for (int column = 0; column < data.ColumnCount; column++)
        {
            for (int at = 0; at < rows.Count; at++)
                sample.Values[at, column] = data[rows[at], column];
        }
        return sample.Seal();
    }
}

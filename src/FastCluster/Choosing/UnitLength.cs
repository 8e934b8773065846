namespace FastCluster.Choosing;

/// <summary>Recognises embeddings by their rows' unit length.</summary>
internal static class UnitLength
{
    public const int SampleRows = 200;

    /// <summary>Rows that were saved in half precision, or with three decimals, are this far from unit length.</summary>
    private const double Tolerance = 0.01;

    public static bool IsOfAll(Dataset data)
    {
        var sample = data.Sample(SampleRows);
        double[] Row(int row) => [.. Enumerable.Range(0, sample.ColumnCount).Select(column => sample[row, column])];
        return IsOfAll(Enumerable.Range(0, sample.RowCount).Select(Row));
    }

    /// <summary>A row with gaps can only be too short, and a row of zeros stands for one that could not be embedded.</summary>
    public static bool IsOfAll(IEnumerable<double[]> rows)
    {
        var sample = (
            from row in rows
            let known = Array.FindAll(row, double.IsFinite)
            let length = Math.Sqrt(known.Sum(value => value * value))
            where length > 0 && row.Length > 1
            select (Length: length, Share: (double)known.Length / row.Length, IsIndicator: Array.TrueForAll(known, double.IsInteger))
        ).ToList();
        return !sample.TrueForAll(row => row.IsIndicator)
            && sample.TrueForAll(row => row.Length < 1 + Tolerance && (row.Share < 1 || row.Length > 1 - Tolerance))
            && sample.Average(row => row.Length / Math.Sqrt(row.Share)) > 0.9;
    }
}

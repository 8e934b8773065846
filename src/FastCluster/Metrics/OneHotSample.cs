using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Metrics;

/// <summary>
/// Some rows of a mixed table as numbers alone, for a silhouette. Each category is a column of 0 and 1, so two that differ are as far
/// apart as two standardised numbers are on average.
/// </summary>
internal sealed class OneHotSample
{
    /// <summary>Rarer categories share one column, which bounds the width.</summary>
    private const int MostCategories = 32;

    private readonly int[] rows;

    public OneHotSample(Dataset data, Scaling scaling, int count)
    {
        rows = new Rng(0).Sample([.. Enumerable.Range(0, data.RowCount)], count);
        var summaries = ColumnSummaries.Of(data);
        double[][] columns = [.. Enumerable.Range(0, data.ColumnCount).SelectMany(column =>
        {
            double[] values = Array.ConvertAll(rows, row => data[row, column]);
            return data.Categories[column] is null ? [Array.ConvertAll(values, summaries[column].ScaleFor(scaling).Apply)] : Indicators(values);
        })];
        double[] byRows = [.. Enumerable.Range(0, rows.Length).SelectMany(row => columns.Select(column => column[row]))];
        Data = Dataset.FromRows<double>(byRows, columns.Length);
    }

    public Dataset Data { get; }

    public int[] Pick(int[] labels) => Array.ConvertAll(rows, row => labels[row]);

    private static IEnumerable<double[]> Indicators(double[] codes)
    {
        double[] commonest = [.. codes.Where(double.IsFinite).CountBy(code => code).OrderByDescending(code => code.Value).Select(code => code.Key)];
        var indicatorOf = commonest.Index().ToDictionary(code => code.Item, code => Math.Min(code.Index, MostCategories));
        return Enumerable.Range(0, Math.Clamp(commonest.Length, 1, MostCategories + 1))
            .Select(indicator => Array.ConvertAll(codes, code => double.IsNaN(code) ? double.NaN : indicatorOf[code] == indicator ? 1 : 0));
    }
}

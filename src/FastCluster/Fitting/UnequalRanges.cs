using FastCluster.Kernels;

namespace FastCluster.Fitting;

/// <summary>Finds an unscaled column that would decide every distance by itself.</summary>
internal static class UnequalRanges
{
    private const double MaxRatio = 100;

    public static string[] Warnings(Dataset data, ReadOnlySpan<ColumnSummary> summaries)
    {
        var varying = summaries.ToArray().Index().Where(column => column.Item.Range > 0).OrderBy(column => column.Item.Range).ToList();
        if (varying is not [var smallest, .., var largest] || largest.Item.Range <= MaxRatio * smallest.Item.Range)
            return [];

        double ratio = largest.Item.Range / smallest.Item.Range;
        return [$"{data.Describe(largest.Index)} spans {ratio:G3} times the range of '{data.ColumnNames[smallest.Index]}', and will outweigh it. "
            + "Consider scaling the columns."];
    }
}

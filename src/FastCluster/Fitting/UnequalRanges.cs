using FastCluster.Kernels;

namespace FastCluster.Fitting;

/// <summary>Finds an unscaled column that would decide every distance by itself.</summary>
internal static class UnequalRanges
{
    private const double MaxRatio = 100;

    public static string[] Warnings(Dataset data, ReadOnlySpan<ColumnSummary> summaries)
    {
        var varying = summaries.ToArray().Index().Where(column => column.Item.Range > 0).OrderBy(column => column.Item.Range).ToList();
        if (varying is not [var narrowest, .., var widest] || widest.Item.Range <= MaxRatio * narrowest.Item.Range)
            return [];

        double ratio = widest.Item.Range / narrowest.Item.Range;
        return [$"{data.Describe(widest.Index)} spans {ratio:G3} times the range of '{data.ColumnNames[narrowest.Index]}', and will outweigh it. "
            + "Consider scaling the columns."];
    }
}

using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>What may make the result of a density-based fit misleading.</summary>
internal static class DensityWarnings
{
    public static string[] Of<T>(in FitInput<T> input, Metric metric, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var data = input.Source;
        string[] ranges = !input.IsUnscaled || metric.IsGeographic() || IsCloud(data)
            ? []
            : UnequalRanges.Warnings(data, ColumnSummaries.Of(data.Values, scheduler));
        return [.. metric == Metric.Cosine ? ZeroRows.Warnings(input, scheduler) : [], .. ranges];
    }

    /// <summary>A scan's axes share one unit however flat it is, and its colour has been weighted on purpose.</summary>
    private static bool IsCloud(Dataset data) => data.ColumnNames is ["x", "y", "z"] or ["x", "y", "z", "weighted_red", ..];
}

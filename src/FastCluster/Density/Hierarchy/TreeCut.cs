using FastCluster.Collections;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>DBSCAN* from a spanning tree of mutual reachability.</summary>
internal static class TreeCut
{
    /// <summary>Labels the pieces that the edges of at most eps make of the core rows, by their first rows. Returns their number.</summary>
    public static int Label(
        ReadOnlySpan<TreeEdge> edges, ReadOnlySpan<double> cores, double epsilon, int minClusterSize, Span<int> labels, Scheduler scheduler
    )
    {
        var sets = new SerialUnionFind(labels);
        foreach (var edge in edges)
        {
            if (edge.Distance <= epsilon)
                sets.Union(edge.From, edge.To);
        }
        int pieces = sets.Number();
        for (int row = 0; row < labels.Length; row++)
            labels[row] = cores[row] <= epsilon ? labels[row] : -1;
        using var scope = scheduler.Scratch.Open();
        return Renumbering.KeepSizes(new(labels), pieces, minClusterSize, int.MaxValue, default, scheduler).Length;
    }
}

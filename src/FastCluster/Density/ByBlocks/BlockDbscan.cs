using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// DBSCAN in the three phases of grid methods (Gan and Tao 2015; Wang, Gu and Shun 2020), with an index's blocks as the cells: find the
/// core points, merge those that are neighbours, and label.
/// </summary>
internal static class BlockDbscan
{
    /// <summary>Labels the indexed rows, and returns the number of clusters. A thread takes <paramref name="grain"/> blocks at a time.</summary>
    public static int Run<T, TIndex>(
        in TIndex index, in RadiusPredicate<T> predicate, CoreCriterion criterion, RowFindings found, int grain, Scheduler scheduler
    )
        where T : unmanaged, IFloatingPointIeee754<T>
        where TIndex : struct, IBlockIndex<T>
    {
        var groups = new CoreGroups<T, TIndex>(index, predicate, criterion, scheduler.Scratch);
        scheduler.BeginPhase("Finding core rows");
        scheduler.For(groups.Blocks.Count, grain, groups, static (ref groups, chunk) => groups.Find(chunk));
        scheduler.BeginPhase("Joining clusters");
        scheduler.For(groups.Blocks.Count, grain, groups, static (ref groups, chunk) => CoreLinks<T, TIndex>.Merge(groups, chunk));
        scheduler.BeginPhase("Labelling");
        return ClusterLabels<T, TIndex>.Write(groups, found, grain, scheduler);
    }
}

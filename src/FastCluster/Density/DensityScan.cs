using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>How neighbours are found. Every choice gives the same labels.</summary>
internal enum NeighborIndex
{
    Auto,
    Tree,
    AllPairs,
}

/// <summary>Exact DBSCAN (Ester et al. 1996) over blocks of points. It never stores a neighbour list.</summary>
internal static class DensityScan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many rows, building any index takes longer than trying every pair.</summary>
    private const int MaxAllPairsRows = 128;

    /// <summary>With missing values in more columns than this, nearly every box of a tree is unbounded in nearly all of them.</summary>
    private const int MaxRescaledTreeColumns = 12;

    /// <summary>
    /// Labels every row and returns the number of clusters. Rows that lack a value get −1, unless the reach is rescaled.
    /// <paramref name="isCore"/> may be empty.
    /// </summary>
    public static int Run(
        Columns<T> points,
        in Reach<T> reach,
        int minPoints,
        Span<int> labels,
        Span<bool> isCore,
        Scheduler scheduler,
        NeighborIndex choice = NeighborIndex.Auto
    )
    {
        scheduler.BeginPhase("Indexing");
        scheduler.Fill(labels, -1);
        scheduler.Fill(isCore, false);
        using (scheduler.Scratch.Open())
        {
            if (
                choice == NeighborIndex.Auto
                && points.Rows > MaxAllPairsRows
                && CellGridBuilder<T>.TryBuild(points, reach, minPoints, scheduler, out var grid)
            )
            {
                return Scan(grid, reach, minPoints, labels, isCore, grain: 256, scheduler);
            }
        }

        using var scope = scheduler.Scratch.Open();
        var rows = RowSelection.Lacking(points, 0, reach.Rescaled ? points.Count - 1 : 0, scheduler);
        if (rows.IsEmpty)
            return 0;
        if (choice == NeighborIndex.Auto && (rows.Length <= MaxAllPairsRows || reach.Rescaled && points.Count > MaxRescaledTreeColumns))
            choice = NeighborIndex.AllPairs;
        // A block's work grows with the columns, and a chunk must stay short for cancellation to be noticed.
        int grain = Math.Clamp(256 / points.Count / points.Count, 1, 32);
        if (choice == NeighborIndex.AllPairs)
            return Scan(new AllPairs<T>(points, rows, scheduler), reach, minPoints, labels, isCore, grain: 1, scheduler);
        var tree = new KdIndexBuilder<T>(points, Tile.Size) { Reach = reach, MinDense = minPoints }.Build(rows, scheduler.Scratch, scheduler);
        return Scan(tree, reach, minPoints, labels, isCore, grain, scheduler);
    }

    private static int Scan<TIndex>(
        in TIndex index,
        in Reach<T> reach,
        int minPoints,
        Span<int> labels,
        Span<bool> isCore,
        int grain,
        Scheduler scheduler
    )
        where TIndex : struct, IBlockIndex<T>
    {
        var groups = new CoreGroups<T, TIndex>(index, reach, minPoints, scheduler.Scratch);
        scheduler.BeginPhase("Finding core rows");
        scheduler.For(groups.Blocks.Count, grain, groups, static (ref groups, chunk) => groups.Find(chunk));
        scheduler.BeginPhase("Joining clusters");
        scheduler.For(groups.Blocks.Count, grain, groups, static (ref groups, chunk) => CoreLinks<T, TIndex>.Join(groups, chunk));
        scheduler.BeginPhase("Labelling");
        return ClusterLabels<T, TIndex>.Write(groups, labels, isCore, grain, scheduler);
    }
}

using System.Numerics;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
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

    /// <summary>A sweep of <see cref="TreeJoin{T}"/>.</summary>
    Leaves,

    /// <summary>A sweep of a <see cref="WideIndex"/>.</summary>
    Wide,
}

/// <summary>Exact DBSCAN (Ester et al. 1996) over blocks of points. It never stores a neighbour list.</summary>
internal static class DensityScan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many rows, building any index takes longer than trying every pair.</summary>
    private const int MaxAllPairsRows = 128;

    /// <summary>With missing values in more columns than this, nearly every box of a tree is unbounded in nearly all of them.</summary>
    private const int MaxRescaledTreeColumns = 12;

    private const int GridGrain = 256;

    /// <summary>Labels every row and returns the number of clusters. Rows that lack a value get −1, unless the radius is rescaled.</summary>
    public static int Run(
        Columns<T> points,
        in RadiusPredicate<T> predicate,
        CoreCriterion criterion,
        RowFindings found,
        Scheduler scheduler,
        NeighborIndex choice = NeighborIndex.Auto
    )
    {
        using (scheduler.Scratch.Open())
        {
            Begin(found, scheduler);
            if (choice == NeighborIndex.Auto && points.Rows > MaxAllPairsRows && CellGrid<T>.TryBuild(points, predicate, criterion, scheduler, out var grid))
                return Scan(grid, predicate, criterion, found, GridGrain, scheduler);
        }

        if (SweepChoice<T>.TryScan(points, predicate, criterion, found, choice, scheduler) is { } swept)
            return swept;

        using var scope = scheduler.Scratch.Open();
        var rows = RowSelection.Lacking(points, 0, predicate.IsPartial ? points.Count - 1 : 0, scheduler);
        if (rows.IsEmpty)
            return 0;
        if (choice == NeighborIndex.Auto && (rows.Length <= MaxAllPairsRows || predicate.IsPartial && points.Count > MaxRescaledTreeColumns))
            choice = NeighborIndex.AllPairs;
        // A block's work grows with the columns, and a chunk must stay short for cancellation to be noticed.
        int grain = Math.Clamp(256 / points.Count / points.Count, 1, 32);
        if (choice == NeighborIndex.AllPairs)
            return Scan(new AllPairs<T>(points, rows, predicate.Norm, scheduler), predicate, criterion, found, grain: 1, scheduler);
        var builder = new KdIndexBuilder<T>(points, Tile.Size, predicate.Norm) { Predicate = predicate, Dense = criterion };
        return Scan(builder.Build(rows, scheduler.Scratch, scheduler), predicate, criterion, found, grain, scheduler);
    }

    /// <summary>The same under an angular metric, which compares the rows' unit vectors.</summary>
    public static int RunOnSphere(
        Columns<T> rows,
        Metric metric,
        double epsilon,
        CoreCriterion criterion,
        RowFindings found,
        Scheduler scheduler
    )
    {
        var predicate = metric.PredicateOf<double>(epsilon, rows.Count);
        using (scheduler.Scratch.Open())
        {
            Begin(found, scheduler);
            if (metric.IsGeographic() && SphereGrid.TryBuild(rows, metric, epsilon, criterion, scheduler, out var grid))
                return DensityScan<double>.Scan(grid, predicate, criterion, found, GridGrain, scheduler);
        }

        if (metric == Metric.Cosine && SweepChoice<T>.TryScanDirections(rows, predicate.Radius, criterion, found, scheduler) is { } swept)
            return swept;

        // Places that are too sparse for their own grid are too sparse for one in space.
        using var scope = scheduler.Scratch.Open();
        var choice = metric.IsGeographic() ? NeighborIndex.Tree : NeighborIndex.Auto;
        return DensityScan<double>.Run(UnitVectors.Of<T, double>(metric, rows, scheduler), predicate, criterion, found, scheduler, choice);
    }

    /// <summary>The same where the radius grows with the points' range.</summary>
    public static int RunGrowing(
        Columns<T> points, in RadiusPredicate<T> predicate, RangeGrowth growth, CoreCriterion criterion, RowFindings found, Scheduler scheduler
    )
    {
        using var scope = scheduler.Scratch.Open();
        Begin(found, scheduler);
        var rows = RowSelection.Complete(points, scheduler);
        return rows.IsEmpty ? 0 : SelfJoinDbscan.Run(TreeJoin<T>.Growing(points, rows, predicate, growth, scheduler), criterion, found, scheduler);
    }

    private static void Begin(RowFindings found, Scheduler scheduler)
    {
        scheduler.BeginPhase("Indexing");
        scheduler.Fill(found.Labels, -1);
        scheduler.Fill(found.IsCore, false);
    }

    private static int Scan<TIndex>(
        in TIndex index,
        in RadiusPredicate<T> predicate,
        CoreCriterion criterion,
        RowFindings found,
        int grain,
        Scheduler scheduler
    )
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

using System.Numerics;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// Decides whether a <see cref="SelfJoinDbscan"/> suits the rows, and over which index. Each method returns the number of clusters, or null if
/// the rows are left to the scan by tiles.
/// </summary>
internal static class SweepChoice<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MinRows = 512, MinLeafColumns = 5;

    /// <summary>A sweep counts neighbours one by one, and tiles count sixteen at once. Past this many for each column, that decides.</summary>
    private const int MaxQuorumPerColumn = 24;

    /// <summary>From the second number of columns on a tree is not tried, and below the first it always serves.</summary>
    private const int SometimesWide = 24, AlwaysWide = 64;

    /// <summary>The share of a tree's leaves that a search may cross before the wide index is quicker.</summary>
    private const double MaxCrossed = 0.4;

    public static int? TryScan(
        Columns<T> points, in RadiusPredicate<T> predicate, CoreCriterion criterion, RowFindings found, NeighborIndex choice, Scheduler scheduler
    )
    {
        bool isFree = choice == NeighborIndex.Auto && Suits(points, criterion);
        if (predicate.IsPartial || !isFree && choice is not (NeighborIndex.Leaves or NeighborIndex.Wide))
            return null;
        bool isWide = predicate.Norm == Norm.Euclidean && (isFree ? DefeatsTree(points, predicate, scheduler) : choice == NeighborIndex.Wide);
        if (isWide && TryWide(new(points), predicate.Radius, criterion, found, scheduler) is { } clusters)
            return clusters;

        using var scope = scheduler.Scratch.Open();
        var rows = RowSelection.Complete(points, scheduler);
        return !rows.IsEmpty && TreeJoin<T>.TryBuild(points, rows, predicate, scheduler, out var leaves)
            ? SelfJoinDbscan.Run(leaves, criterion, found, scheduler)
            : null;
    }

    /// <summary>The same for the rows' directions, which this spares a copy in double precision.</summary>
    public static int? TryScanDirections(Columns<T> rows, double radius, CoreCriterion criterion, RowFindings found, Scheduler scheduler) =>
        Suits(rows, criterion) && rows.Count >= AlwaysWide ? TryWide(new(rows, AreDirections: true), radius, criterion, found, scheduler) : null;

    private static bool Suits(Columns<T> points, CoreCriterion criterion) =>
        points.Rows >= MinRows && points.Count >= MinLeafColumns && criterion.MinRows <= (long)MaxQuorumPerColumn * points.Count
        && criterion.NeverCore.IsEmpty;

    private static int? TryWide(WideSource<T> source, double radius, CoreCriterion criterion, RowFindings found, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        return radius is > 1e-140 and < 1e140 && WideIndexBuilder<T>.TryBuild(source, radius, scheduler, out var index)
            ? SelfJoinDbscan.Run(new WideJoin<T>(source, index, radius), criterion, found, scheduler)
            : null;
    }

    private static bool DefeatsTree(Columns<T> points, in RadiusPredicate<T> predicate, Scheduler scheduler) =>
        points.Count >= AlwaysWide || points.Count >= SometimesWide && TreeTrial.CrossedShare(points, predicate.Radius, scheduler) > MaxCrossed;
}

using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Spatial.Pairs;
using FastCluster.Spatial.Wide;
using FastCluster.Threading;

namespace FastCluster.Density.Sweeping;

/// <summary>
/// Decides whether a <see cref="SweepScan"/> suits the rows, and over which index. Each method returns the number of clusters, or null if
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
        Columns<T> points, in Reach<T> reach, Quorum quorum, RowFindings found, NeighborIndex choice, Scheduler scheduler
    )
    {
        bool isFree = choice == NeighborIndex.Auto && Suits(points, quorum);
        if (reach.Rescaled || !isFree && choice is not (NeighborIndex.Leaves or NeighborIndex.Wide))
            return null;
        bool isWide = reach.Norm == Norm.Euclidean && (isFree ? DefeatsTree(points, reach, scheduler) : choice == NeighborIndex.Wide);
        if (isWide && TryWide(new(points), reach.Radius, quorum, found, scheduler) is { } clusters)
            return clusters;

        using var scope = scheduler.Scratch.Open();
        var rows = RowSelection.Complete(points, scheduler);
        return !rows.IsEmpty && LeafPairs<T>.TryBuild(points, rows, reach, scheduler, out var leaves)
            ? SweepScan.Run(leaves, quorum, found, scheduler)
            : null;
    }

    /// <summary>The same for the rows' directions, which this spares a copy in double precision.</summary>
    public static int? TryScanDirections(Columns<T> rows, double radius, Quorum quorum, RowFindings found, Scheduler scheduler) =>
        Suits(rows, quorum) && rows.Count >= AlwaysWide ? TryWide(new(rows, AreDirections: true), radius, quorum, found, scheduler) : null;

    private static bool Suits(Columns<T> points, Quorum quorum) =>
        points.Rows >= MinRows && points.Count >= MinLeafColumns && quorum.MinRows <= (long)MaxQuorumPerColumn * points.Count
        && quorum.Barred.IsEmpty;

    private static int? TryWide(WideSource<T> source, double radius, Quorum quorum, RowFindings found, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        return radius is > 1e-140 and < 1e140 && WideIndexBuilder<T>.TryBuild(source, radius, scheduler, out var index)
            ? SweepScan.Run(new WidePairs<T>(source, index, radius), quorum, found, scheduler)
            : null;
    }

    private static bool DefeatsTree(Columns<T> points, in Reach<T> reach, Scheduler scheduler) =>
        points.Count >= AlwaysWide || points.Count >= SometimesWide && TreeTrial.CrossedShare(points, reach.Radius, scheduler) > MaxCrossed;
}

using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density.Hierarchy;

/// <summary>HDBSCAN* with its parameters set, but for those that follow the number of points.</summary>
internal readonly record struct HdbscanScan<T>(Metric Metric, int? MinClusterSize, int? MinPoints, SelectionRule Rule) : IScan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Label(Columns<T> points, Span<int> labels, Span<bool> isCore, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        return Build(points, SizesFor(points, scheduler), scheduler).Label(labels, scheduler).Length;
    }

    public ClusterHierarchy Build(Columns<T> points, HdbscanSizes sizes, Scheduler scheduler) =>
        ClusterHierarchy.Of(Reachability.Of(points, Metric, sizes.MinPoints, scheduler), sizes.MinClusterSize, Rule, scheduler);

    public HdbscanSizes SizesFor(int points) => HdbscanSizes.For(points, MinClusterSize, MinPoints, Rule.MaxClusterSize);

    public HdbscanSizes SizesFor(Columns<T> points, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        return SizesFor(RowSelection.Lacking(points, 0, 0, scheduler).Length);
    }
}

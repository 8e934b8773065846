using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>DBSCAN with its two parameters set.</summary>
internal readonly record struct DbscanScan<T>(Reach<T> Reach, int MinPoints) : IScan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Label(Columns<T> points, Span<int> labels, Span<bool> isCore, Scheduler scheduler) =>
        DensityScan<T>.Run(points, Reach, MinPoints, labels, isCore, scheduler);
}

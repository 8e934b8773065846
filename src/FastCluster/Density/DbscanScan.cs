using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>DBSCAN with its parameters set.</summary>
/// <param name="Metric">How far apart two rows are.</param>
/// <param name="Epsilon">The largest distance between neighbours.</param>
/// <param name="Criterion">What makes a row core.</param>
/// <param name="ComparesGaps">Whether incomplete rows are compared on the columns that they share, and not left out.</param>
internal readonly record struct DbscanScan<T>(Metric Metric, double Epsilon, CoreCriterion Criterion, bool ComparesGaps)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public RangeGrowth Growth { get; init; }

    /// <summary>Labels every point, with −1 for noise, and returns the number of clusters.</summary>
    public int Label(Columns<T> points, RowFindings found, Scheduler scheduler) =>
        Metric.IsAngular() ? DensityScan<T>.RunOnSphere(points, Metric, Epsilon, Criterion, found, scheduler)
        : Growth.Grows ? DensityScan<T>.RunGrowing(points, Metric.PredicateOf<T>(Epsilon, points.Count), Growth, Criterion, found, scheduler)
        : DensityScan<T>.Run(points, Metric.PredicateOf<T>(Epsilon, points.Count, ComparesGaps), Criterion, found, scheduler);
}

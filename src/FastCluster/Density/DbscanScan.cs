using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// Exact DBSCAN (Ester et al. 1996) with its parameters set. It builds the chosen index, and hands it to <see cref="BlockDbscan"/> or
/// <see cref="SelfJoinDbscan"/>. Neither stores all of a point's neighbours, so memory is linear in the rows.
/// </summary>
/// <param name="Metric">How far apart two rows are.</param>
/// <param name="Epsilon">The largest distance between neighbours.</param>
/// <param name="Criterion">What makes a row core.</param>
/// <param name="ComparesGaps">Whether incomplete rows are compared on the columns that they share, and not left out.</param>
internal readonly record struct DbscanScan<T>(Metric Metric, double Epsilon, CoreCriterion Criterion, bool ComparesGaps)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int GridGrain = 256;

    public RangeGrowth Growth { get; init; }

    /// <inheritdoc cref="IndexChoice{T}.Forced"/>
    public IndexKind? Forced { get; init; }

    /// <summary>Labels every point, with −1 for noise, and returns the number of clusters.</summary>
    public int Label(Columns<T> points, RowFindings found, Scheduler scheduler) => Label(points, found, scheduler, out _);

    /// <summary>The same, and tells which index ran.</summary>
    public int Label(Columns<T> points, RowFindings found, Scheduler scheduler, out IndexKind index)
    {
        scheduler.BeginPhase("Indexing");
        scheduler.Fill(found.Labels, -1);
        scheduler.Fill(found.IsCore, false);
        var choice = new IndexChoice<T>(SearchKind.Radius, points, Metric)
        {
            Radius = Epsilon,
            Criterion = Criterion,
            IsPartial = ComparesGaps,
            Grows = Growth.Grows,
            Forced = Forced,
        };
        var job = new Job { Scan = this, Points = points, Found = found };
        index = choice.Run(ref job, scheduler);
        return job.Clusters;
    }

    /// <summary>Returns the number of clusters, or null if the index cannot be built on these points.</summary>
    private int? TryLabel(IndexKind kind, Columns<T> points, RowFindings found, Scheduler scheduler)
    {
        if (kind == IndexKind.SphereGrid)
        {
            return SphereGrid.TryBuild(points, Metric, Epsilon, Criterion, scheduler, out var grid)
                ? BlockDbscan.Run(grid, Metric.PredicateOf<double>(Epsilon, points.Count), Criterion, found, GridGrain, scheduler)
                : null;
        }
        if (kind == IndexKind.Wide)
        {
            var source = new WideSource<T>(points, AreDirections: Metric == Metric.Cosine);
            return WideJoin<T>.TryBuild(source, Metric.SearchedRadius(Epsilon), scheduler, out var join)
                ? SelfJoinDbscan.Run(join, Criterion, found, scheduler)
                : null;
        }

        // Those two make their own unit vectors, piece by piece. The other indexes are given a copy.
        return Metric.IsAngular()
            ? TryLabelUnderNorm(kind, UnitVectors.Of<T, double>(Metric, points, scheduler), found, scheduler)
            : TryLabelUnderNorm(kind, points, found, scheduler);
    }

    private int? TryLabelUnderNorm<TPoint>(IndexKind kind, Columns<TPoint> points, RowFindings found, Scheduler scheduler)
        where TPoint : unmanaged, IFloatingPointIeee754<TPoint>
    {
        var predicate = Metric.PredicateOf<TPoint>(Epsilon, points.Count, ComparesGaps);
        if (kind == IndexKind.Grid)
        {
            return CellGrid<TPoint>.TryBuild(points, predicate, Criterion, scheduler, out var grid)
                ? BlockDbscan.Run(grid, predicate, Criterion, found, GridGrain, scheduler)
                : null;
        }

        var rows = RowSelection.Lacking(points, 0, ComparesGaps ? points.Count - 1 : 0, scheduler);
        if (rows.IsEmpty)
            return 0;
        if (kind == IndexKind.AllPairs)
            return BlockDbscan.Run(new AllPairs<TPoint>(points, rows, predicate.Norm, scheduler), predicate, Criterion, found, grain: 1, scheduler);
        if (kind == IndexKind.TreeJoin)
        {
            return TreeJoin<TPoint>.TryBuild(points, rows, predicate, Growth, scheduler, out var join)
                ? SelfJoinDbscan.Run(join, Criterion, found, scheduler)
                : null;
        }

        // A block's work grows with the columns, and a chunk must stay short for cancellation to be noticed.
        int grain = Math.Clamp(256 / points.Count / points.Count, 1, 32);
        var builder = new KdIndexBuilder<TPoint>(points, Tile.Size, predicate.Norm) { Predicate = predicate, Dense = Criterion };
        return BlockDbscan.Run(builder.Build(rows, scheduler.Scratch, scheduler), predicate, Criterion, found, grain, scheduler);
    }

    private ref struct Job : IIndexUser
    {
        public DbscanScan<T> Scan;
        public Columns<T> Points;
        public RowFindings Found;
        public int Clusters;

        public bool TryRun(IndexKind kind, Scheduler scheduler) => (Clusters = Scan.TryLabel(kind, Points, Found, scheduler) ?? -1) >= 0;
    }
}

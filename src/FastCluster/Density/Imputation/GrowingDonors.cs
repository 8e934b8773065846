using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// Donors that grow one row at a time. For CI it keeps their DBSCAN clusters current: an insertion can only raise the counts of
/// its neighbours, so only they can become core and join clusters.
/// </summary>
internal readonly struct GrowingDonors<T> : IDonors<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly KdForest<T> forest;
    private readonly Columns<T> filled;
    private readonly RadiusPredicate<T> predicate;
    private readonly int minPoints;
    private readonly Buffer<int> inserted;
    private readonly Buffer<int> neighborCounts, parents, rowOrder, found, promoted;
    private readonly Buffer<T> query;

    /// <summary>Starts with the complete rows. Clusters are kept only if <paramref name="minPoints"/> is given.</summary>
    public GrowingDonors(Columns<T> filled, in RadiusPredicate<T> predicate, int? minPoints, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        (this.filled, this.predicate, this.minPoints) = (filled, predicate, minPoints ?? 0);
        forest = new KdForest<T>(filled, predicate.Norm, scheduler);
        inserted = arena.Rent<int>(filled.Rows);
        if (minPoints is null)
            return;
        (neighborCounts, parents, rowOrder) = (arena.Rent<int>(filled.Rows), arena.Rent<int>(filled.Rows), RowSelection.All(filled.Rows, arena));
        (found, promoted, query) = (arena.Rent<int>(filled.Rows), arena.Rent<int>(filled.Rows), arena.Rent<T>(filled.Count));
        ClusterCompleteRows(scheduler);
    }

    public int ClusterLimit => filled.Rows;

    private UnionFind Sets => new(parents, rowOrder);

    public int RowOf(int donor) => donor < filled.Rows ? donor : inserted[donor - filled.Rows];

    public void Search<TCollector>(scoped ReadOnlySpan<T> point, ref TCollector collector, int level)
        where TCollector : IPointCollector<T>, allows ref struct => forest.Search(point, ref collector);

    public void ReplaceWithClusters(Span<int> donors)
    {
        foreach (ref int donor in donors)
            donor = ClusterOf(RowOf(donor));
    }

    public void Insert(int row, ReadOnlySpan<T> values, Scheduler scheduler)
    {
        inserted[forest.Add(values) - filled.Rows] = row;
        if (forest.IsDue)
            forest.IndexPending(scheduler);
        if (minPoints == 0)
            return;

        var neighbors = NeighborsOf(row);
        int newCores = 0;
        Sets.Attach(row, row);
        neighborCounts[row] = neighbors.Length;
        foreach (int neighbor in neighbors)
        {
            if (neighbor == row ? IsCore(row) : ++neighborCounts[neighbor] == minPoints)
                promoted[newCores++] = neighbor;
        }
        foreach (int core in promoted.Slice(0, newCores))
        {
            foreach (int neighbor in NeighborsOf(core))
            {
                if (IsCore(neighbor))
                    Sets.Union(core, neighbor);
            }
        }
    }

    private void ClusterCompleteRows(Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var labels = scheduler.Scratch.Rent<int>(filled.Rows);
        var isCore = scheduler.Scratch.Rent<bool>(filled.Rows);
        var scan = new DbscanScan<T>(Metric.Euclidean, predicate.Radius, minPoints, ComparesGaps: false);
        var firstCores = scheduler.Scratch.Rent(scan.Label(filled, new(labels, isCore), scheduler), -1);
        foreach (int row in RowSelection.Complete(filled, scheduler))
        {
            scheduler.Checkpoint(row, filled.Rows);
            if (isCore[row] && firstCores[labels[row]] < 0)
                firstCores[labels[row]] = row;
            Sets.Attach(row, isCore[row] ? firstCores[labels[row]] : row);
            neighborCounts[row] = isCore[row] ? minPoints : NeighborsOf(row).Length;
        }
    }

    private bool IsCore(int row) => neighborCounts[row] >= minPoints;

    /// <summary>The first core row of the row's cluster. A border row takes the lowest among its core neighbours.</summary>
    private int ClusterOf(int row)
    {
        if (IsCore(row))
            return Sets.Find(row);
        uint lowest = uint.MaxValue;
        foreach (int neighbor in neighborCounts[row] > 1 ? NeighborsOf(row) : [])
            lowest = IsCore(neighbor) ? Math.Min(lowest, (uint)Sets.Find(neighbor)) : lowest;
        return (int)lowest;
    }

    /// <summary>The list lasts until the next call.</summary>
    private Span<int> NeighborsOf(int row)
    {
        filled.ReadRow(row, query);
        var inRadius = new PointsInRadius<T>(query, predicate, found);
        forest.Search(query, ref inRadius);
        Span<int> neighbors = found.Slice(0, inRadius.Count);
        foreach (ref int neighbor in neighbors)
            neighbor = RowOf(neighbor);
        return neighbors;
    }
}

using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Gaps;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>A model's tree over its points, in memory of its own, with the distance that it is searched within.</summary>
internal sealed class ModelIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PinnedArena memory = new();
    private readonly KdIndex<T> tree;
    private readonly RadiusPredicate<T> predicate;

    public ModelIndex(Columns<T> points, RadiusPredicate<T> predicate, Scheduler scheduler)
    {
        this.predicate = predicate;
        var indexed = RowSelection.Lacking(points, 0, predicate.IsPartial ? points.Count - 1 : 0, scheduler);
        tree = new KdIndexBuilder<T>(points, KdIndex<T>.PointLeafSize, predicate.Norm) { Predicate = predicate }.Build(
            memory.Copy<int>(indexed), memory, scheduler
        );
    }

    /// <summary>The scan's label for a point. Under DBSCAN it is a border row's: the lowest among its core neighbours.</summary>
    public int ClusterOf(ReadOnlySpan<T> point, ScannedPoints scan, Metric metric)
    {
        if (scan.Levels is { } levels)
            return ByMutualReachability(point, scan.Labels, levels, metric);
        double radius = scan.Growth.RadiusAt(point, predicate.Radius);
        var grown = radius > predicate.Radius ? new(radius, point.Length, norm: predicate.Norm) : predicate;
        var lowest = new LowestCluster(scan, predicate.Radius, grown, point);
        tree.Search(point, ref lowest);
        return (int)lowest.Number;
    }

    /// <summary>The label that an incomplete row's donors vote for.</summary>
    public int Vote(ReadOnlySpan<T> point, int[] labels)
    {
        var nearest = DonorSearch<T>.Nearest(tree, point);
        Span<int> ballots = stackalloc int[NearestSixteen.Count];
        ballots = ballots[..nearest.CountWithin(predicate.Limit)];
        for (int rank = 0; rank < ballots.Length; rank++)
            ballots[rank] = labels[nearest.RowAt(rank)];
        return new WeightedVote(ballots, nearest.CountWithin(0)).Winner();
    }

    /// <summary>
    /// Of the point's nearest, takes the one with the least mutual reachability, and joins its cluster if that is within the cluster's
    /// limit. A copy of a fitted point gets that point's label.
    /// </summary>
    private int ByMutualReachability(ReadOnlySpan<T> point, int[] labels, ScannedLevels levels, Metric metric)
    {
        using var heap = new RowBuffer<Candidate<T>>(stackalloc Candidate<T>[RowBuffer.StackLength], Math.Min(levels.MinPoints, tree.Count));
        var collector = new NearestScanned(new(heap.Span), levels.Cores);
        tree.Search(point, ref collector);
        var nearest = collector.Nearest.Sorted();
        if (nearest.IsEmpty || nearest[0].Distance == T.Zero)
            return nearest.IsEmpty ? -1 : labels[nearest[0].Row];

        double DistanceTo(Candidate<T> other) => metric.FromSearched(predicate.Norm.DistanceOf(double.CreateTruncating(other.Distance)));
        double core = nearest.Length < 2 ? 0 : DistanceTo(nearest[^2]);
        (int Label, double Level) soonest = (-1, double.PositiveInfinity);
        foreach (var other in nearest)
        {
            if (Math.Max(Math.Max(core, levels.Cores[other.Row]), DistanceTo(other)) is var level && level < soonest.Level)
                soonest = (labels[other.Row], level);
        }
        return soonest.Label >= 0 && soonest.Level <= levels.Limits[soonest.Label] ? soonest.Label : -1;
    }

    /// <summary>Passes over the points that took no part in the scan, such as those on the plane.</summary>
    private ref struct NearestScanned(NearestPoints<T> nearest, double[] cores) : IPointCollector<T>
    {
        public NearestPoints<T> Nearest = nearest;

        public readonly T Limit => Nearest.Limit;

        public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
        {
            foreach (int at in new SetBits(found))
                found ^= double.IsNaN(cores[blocks.Rows[start + at]]) ? 1UL << at : 0;
            Nearest.Take(in blocks, start, found, in distances);
        }
    }

    private ref struct LowestCluster(ScannedPoints scan, double epsilon, RadiusPredicate<T> predicate, ReadOnlySpan<T> point) : IPointCollector<T>
    {
        private readonly ReadOnlySpan<T> point = point;

        /// <summary>Unsigned, so that noise is above every cluster.</summary>
        public uint Number { get; private set; } = uint.MaxValue;

        /// <summary>A sum over shared columns only grows when it is scaled up to all, so it bounds the search under gaps too.</summary>
        public readonly T Limit => Number == 0 ? T.NegativeOne : predicate.OuterLimit;

        public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
        {
            foreach (int at in new SetBits(found))
            {
                int row = blocks.Rows[start + at];
                if ((uint)scan.Labels[row] < Number && scan.IsCore[row] && IsNeighbor(blocks.Points, start + at))
                    Number = (uint)scan.Labels[row];
            }
        }

        /// <summary>Where the radius has grown, that of the nearer point counts.</summary>
        private readonly bool IsNeighbor(Columns<T> points, int other) =>
            predicate.AreNeighbors(points, other, point)
            && (
                predicate.Radius == epsilon
                || ExactDistance.Between(points, other, point, predicate.Norm).Reduced
                    <= predicate.Norm.Reduce(scan.Growth.RadiusAt(points, other, epsilon))
            );
    }
}

using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>A growing set of points under a metric, whatever type it keeps them in. Its arguments have been checked.</summary>
internal abstract class MetricForest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public abstract int Count { get; }

    public static MetricForest<T> Create(Columns<T> points, Metric metric, Scheduler scheduler) =>
        metric.IsAngular()
            ? new Stored<double>(new(UnitVectors.Of<T, double>(metric, points, scheduler), metric.Norm(), scheduler), metric)
            : new Stored<T>(new(points, metric.Norm(), scheduler), metric);

    /// <summary>Only one thread at a time may add.</summary>
    public abstract int Add(ReadOnlySpan<T> point);

    public abstract int FindWithin(ReadOnlySpan<T> point, double radius, Span<int> indices);

    public abstract int FindNearest(ReadOnlySpan<T> point, Span<Neighbor> nearest);

    private sealed class Stored<TStored>(KdForest<TStored> forest, Metric metric) : MetricForest<T>
        where TStored : unmanaged, IFloatingPointIeee754<TStored>
    {
        public override int Count => forest.Count;

        public override int Add(ReadOnlySpan<T> point)
        {
            using var room = new RowBuffer<double>([], RoomFor(point));
            int index = forest.Add(AsStored(point, room.Span));
            if (forest.IsDue)
            {
                using var lease = Workspace.Enter(null, null, null, default);
                forest.IndexPending(lease.Scheduler);
            }
            return index;
        }

        public override int FindWithin(ReadOnlySpan<T> point, double radius, Span<int> indices)
        {
            using var room = new RowBuffer<double>([], RoomFor(point));
            var query = AsStored(point, room.Span);
            var found = new PointsInRadius<TStored>(query, metric.PredicateOf<TStored>(radius, point.Length), indices);
            forest.Search(query, ref found);
            return found.Count;
        }

        public override int FindNearest(ReadOnlySpan<T> point, Span<Neighbor> nearest)
        {
            using var room = new RowBuffer<double>([], RoomFor(point));
            using var heap = new RowBuffer<Candidate<TStored>>(stackalloc Candidate<TStored>[RowBuffer.StackLength], nearest.Length);
            var query = AsStored(point, room.Span);
            var collector = new NearestPoints<TStored>(heap.Span);
            forest.Search(query, ref collector);
            var found = collector.Sorted();
            if (!AreInRange(found, query))
                return FindNearestUnsquared(query, nearest);
            for (int rank = 0; rank < found.Length; rank++)
                nearest[rank] = new(found[rank].Row, metric.FromSearched(metric.Norm().DistanceOf(double.CreateTruncating(found[rank].Distance))));
            return found.Length;
        }

        /// <summary>Whether no reduced distance has overflowed or vanished. A true duplicate's is rightly 0.</summary>
        private bool AreInRange(ReadOnlySpan<Candidate<TStored>> found, ReadOnlySpan<TStored> query)
        {
            foreach (var (row, reduced) in found)
            {
                if (!TStored.IsNormal(reduced) && forest.DistanceTo(row, query) > 0)
                    return false;
            }
            return true;
        }

        private int FindNearestUnsquared(ReadOnlySpan<TStored> query, Span<Neighbor> nearest)
        {
            var collector = new NearestUnsquared<TStored>(query, new(new Candidate<double>[nearest.Length]));
            forest.Search(query, ref collector);
            var found = collector.Nearest.Sorted();
            for (int rank = 0; rank < found.Length; rank++)
                nearest[rank] = new(found[rank].Row, metric.FromSearched(found[rank].Distance));
            return found.Length;
        }

        private int RoomFor(ReadOnlySpan<T> point) => metric.IsAngular() ? metric.SearchedColumns(point.Length) : 0;

        /// <summary>The stored type is double under an angular metric and otherwise T, so neither cast changes a value.</summary>
        private ReadOnlySpan<TStored> AsStored(ReadOnlySpan<T> point, Span<double> room)
        {
            if (!metric.IsAngular())
                return MemoryMarshal.Cast<T, TStored>(point);
            UnitVectors.Write(metric, point, room);
            return MemoryMarshal.Cast<double, TStored>(room);
        }
    }
}

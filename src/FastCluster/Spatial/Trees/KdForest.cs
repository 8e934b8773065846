using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// A growing set of points, by the method of Bentley and Saxe (1980): new points wait in a short list, and trees of like size are
/// rebuilt as one. Every tree is balanced, so the order of insertion does not matter.
/// </summary>
/// <remarks>
/// One thread may add while others search, with no lock. A snapshot never changes, and a point is written before the count that includes it.
/// So a search sees the points as they were when it read the count.
/// </remarks>
internal sealed class KdForest<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxPending = 4 * PartialDistance.RunLength;

    private volatile Snapshot current;
    private volatile int count;

    /// <summary>Starts with the given points. Those that lack a value keep their numbers, but are never found.</summary>
    public KdForest(Columns<T> points, Norm norm, Scheduler scheduler)
    {
        Norm = norm;
        current = new Snapshot(new Store(points, points.Rows + MaxPending, norm), []);
        count = points.Rows;
        if (count > 0)
            IndexPending(scheduler);
    }

    public int Count => count;

    public Norm Norm { get; }

    /// <summary>Whether enough points wait that the caller should <see cref="IndexPending"/>.</summary>
    public bool IsDue => count - current.Indexed >= MaxPending;

    /// <summary>The distance from a query to a point, found without squaring.</summary>
    public double DistanceTo(int point, ReadOnlySpan<T> query)
    {
        var store = current.Store;
        double distance = ExactDistance.Unsquared(store.All.Points, point, query, Norm);
        GC.KeepAlive(store);
        return distance;
    }

    /// <summary>Adds a complete point to the waiting list, and returns its number.</summary>
    public int Add(ReadOnlySpan<T> point)
    {
        if (count == Dataset.MaxRows)
            throw new InvalidInputException($"The tree has {count:N0} points, which is the limit.");
        var points = current.Store.All.Points;
        if (count == points.Rows)
        {
            var old = current;
            current = old with { Store = new Store(points, (int)Math.Min(2L * count, Array.MaxLength), Norm) };
            GC.KeepAlive(old);
        }
        current.Store.All.Points.WriteRow(count, point);
        return count++;
    }

    /// <summary>Builds one tree of the waiting points and of every tree that is not over twice as large.</summary>
    public void IndexPending(Scheduler scheduler)
    {
        var (store, trees) = current;
        int kept = trees.Length, first = current.Indexed;
        while (kept > 0 && trees[kept - 1].End - trees[kept - 1].Start <= 2L * (count - first))
            first = trees[--kept].Start;

        using var scope = scheduler.Scratch.Open();
        var memory = new PinnedArena();
        var rows = memory.Copy<int>(RowSelection.Complete(store.All.Points.Slice(first, count - first), scheduler));
        foreach (ref int row in rows)
            row += first;
        var index = new KdIndexBuilder<T>(store.All.Points, KdIndex<T>.PointLeafSize, Norm).Build(rows, memory, scheduler);
        current = new Snapshot(store, [.. trees.AsSpan(0, kept), new Tree(first, count, index, memory)]);
    }

    public void Search<TCollector>(scoped ReadOnlySpan<T> point, ref TCollector collector)
        where TCollector : IPointCollector<T>, allows ref struct
    {
        // Read in this order, the snapshot holds at least the points counted.
        int end = count;
        var snapshot = current;
        foreach (var tree in snapshot.Trees)
            tree.Index.Search(point, ref collector);
        snapshot.Store.All.Scan(snapshot.Indexed, end, point, ref collector);
        GC.KeepAlive(snapshot);
    }

    private sealed record Tree(int Start, int End, KdIndex<T> Index, PinnedArena Memory);

    private sealed record Snapshot(Store Store, Tree[] Trees)
    {
        public int Indexed => Trees.Length == 0 ? 0 : Trees[^1].End;
    }

    /// <summary>Every point in the order added, with room for more.</summary>
    private sealed class Store
    {
        private readonly PinnedArena memory = new();

        public Store(Columns<T> points, int capacity, Norm norm)
        {
            All = new Blocks<T>(RowSelection.All(capacity, memory), starts: memory.Rent(1, 0), points.Count, norm, memory);
            points.CopyTo(All.Points);
        }

        public Blocks<T> All { get; }
    }
}

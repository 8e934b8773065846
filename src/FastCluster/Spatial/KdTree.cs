using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;

namespace FastCluster;

/// <summary>A point found by a nearest-neighbour query.</summary>
/// <param name="Index">The point's row, or the number that <see cref="KdTree{T}.Add"/> gave it.</param>
/// <param name="Distance">Its Euclidean distance, over the columns that the query has.</param>
public readonly record struct Neighbor(int Index, double Distance);

/// <summary>
/// A kd-tree for range, count and nearest-neighbour queries. A query may have NaNs; distances then cover its other columns.
/// Any number of threads may query it at once, even while points are being added.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class KdTree<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int QueryGrain = 64;

    private readonly KdForest<T> forest;
    private readonly Lock adding = new();

    /// <summary>Creates an empty tree.</summary>
    /// <param name="dimensions">The number of values in a point.</param>
    public KdTree(int dimensions)
        : this(Dataset.FromRows<T>([], Rule.Count.Check(dimensions, nameof(dimensions)))) { }

    /// <summary>Indexes a copy of the rows of <paramref name="points"/>. A row that lacks a value keeps its index, but is never found.</summary>
    /// <param name="points">The points, of element type <typeparamref name="T"/>.</param>
    /// <param name="workspace">Threads and memory to build with; by default, all processors.</param>
    public KdTree(Dataset points, Workspace? workspace = null)
    {
        using var lease = Workspace.Enter(workspace, points, null, default);
        forest = new KdForest<T>(Typed(points).Values, lease.Scheduler);
    }

    /// <summary>The number of values in a point.</summary>
    public int Dimensions => forest.Dimensions;

    /// <summary>The number of points, which is also the index of the next one added.</summary>
    public int Count => forest.Count;

    /// <summary>Adds a point, in amortised O(log² n) time whatever the order of the points, and returns its index.</summary>
    /// <param name="point">The point, with every value finite.</param>
    public int Add(ReadOnlySpan<T> point)
    {
        Check(point, allowMissing: false);
        lock (adding)
        {
            int index = forest.Add(point);
            if (forest.IsDue)
            {
                using var lease = Workspace.Enter(null, null, null, default);
                forest.Plant(lease.Scheduler);
            }
            return index;
        }
    }

    /// <summary>Counts the points whose squared distance, in double precision, is at most <paramref name="radius"/>².</summary>
    /// <param name="point">The query.</param>
    /// <param name="radius">The largest distance.</param>
    public int CountWithin(ReadOnlySpan<T> point, double radius) => FindWithin(point, radius, []);

    /// <summary>Finds the points within a radius, in no particular order, and returns how many there are.</summary>
    /// <param name="point">The query.</param>
    /// <param name="radius">The largest distance.</param>
    /// <param name="indices">Receives as many of them as it has room for.</param>
    public int FindWithin(ReadOnlySpan<T> point, double radius, Span<int> indices)
    {
        Check(point, allowMissing: true);
        var found = new PointsInReach<T>(point, new Reach<T>(Rule.NotNegative.Check(radius, nameof(radius)), point.Length), indices);
        forest.Search(point, ref found);
        return found.Count;
    }

    /// <summary>Finds, in parallel, the points within a radius of each row of <paramref name="queries"/>, in ascending order.</summary>
    /// <param name="queries">The queries, of element type <typeparamref name="T"/>.</param>
    /// <param name="radius">The largest distance.</param>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the search early with <see cref="OperationCanceledException"/>.</param>
    public int[][] FindWithin(Dataset queries, double radius, Workspace? workspace = null, CancellationToken cancellationToken = default)
    {
        var points = Typed(queries).Values;
        using var lease = Workspace.Enter(workspace, queries, null, cancellationToken);
        int[][] lists = new int[points.Rows][];
        lease.Scheduler.For(points.Rows, QueryGrain, (Tree: this, Points: points, Radius: radius, Lists: lists), static (ref job, chunk) =>
        {
            Span<T> point = chunk.Scratch.Rent<T>(job.Points.Count);
            Span<int> found = chunk.Scratch.Rent<int>(job.Tree.Count);
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                job.Points.ReadRow(row, point);
                job.Lists[row] = found[..Math.Min(found.Length, job.Tree.FindWithin(point, job.Radius, found))].ToArray();
                Array.Sort(job.Lists[row]);
            }
        });
        return lists;
    }

    /// <summary>
    /// Finds the nearest points, nearest first, and returns how many were found. Distances have the precision of
    /// <typeparamref name="T"/>.
    /// </summary>
    /// <param name="point">The query.</param>
    /// <param name="nearest">Receives them; its length is the number wanted.</param>
    public int FindNearest(ReadOnlySpan<T> point, Span<Neighbor> nearest)
    {
        Check(point, allowMissing: true);
        using var heap = new RowBuffer<Candidate<T>>(stackalloc Candidate<T>[RowBuffer.StackLength], nearest.Length);
        var collector = new NearestPoints<T>(heap.Span);
        forest.Search(point, ref collector);
        var found = collector.Sorted();
        for (int i = 0; i < found.Length; i++)
            nearest[i] = new Neighbor(found[i].Row, Math.Sqrt(double.CreateTruncating(found[i].Distance)));

        var (points, owner) = forest.All;
        int count = ExtremeSearch.IsNeeded(points, point, found) ? ExtremeSearch.FindNearest(points, point, nearest) : found.Length;
        GC.KeepAlive(owner);
        return count;
    }

    private static Dataset<T> Typed(Dataset points)
    {
        ArgumentNullException.ThrowIfNull(points);
        return points as Dataset<T>
            ?? throw new ArgumentException($"The data holds {points.ElementType.Name} values, and the tree {typeof(T).Name}.", nameof(points));
    }

    private void Check(ReadOnlySpan<T> point, bool allowMissing)
    {
        if (point.Length != Dimensions)
            throw new InvalidInputException($"The point has {point.Length} values; {Dimensions} were expected.");
        for (int column = 0; column < point.Length; column++)
        {
            if (T.IsInfinity(point[column]) || !allowMissing && T.IsNaN(point[column]))
            {
                throw new InvalidInputException(
                    $"Value {column + 1} of the point is {(T.IsNaN(point[column]) ? "missing, which only a query's may be" : "infinite")}."
                );
            }
        }
    }
}

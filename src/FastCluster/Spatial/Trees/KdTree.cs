using FastCluster.Data;
using FastCluster.Spatial;

namespace FastCluster;

/// <summary>A point found by a nearest-neighbour query.</summary>
/// <param name="Index">The point's row, or the number that <see cref="KdTree{T}.Add"/> gave it.</param>
/// <param name="Distance">Its distance under the tree's metric, over the columns that the query has.</param>
public readonly record struct Neighbor(int Index, double Distance);

/// <summary>
/// A kd-tree for range, count and nearest-neighbour queries. A query may have NaNs, and distances then cover its other
/// columns; but under the cosine and haversine metrics it must be complete.
/// Any number of threads may query it at once, even while points are being added.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class KdTree<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int QueryGrain = 64;

    private readonly MetricForest<T> forest;
    private readonly Metric metric;
    private readonly Lock adding = new();

    /// <summary>Creates an empty tree.</summary>
    /// <param name="dimensions">The number of values in a point.</param>
    public KdTree(int dimensions)
        : this(dimensions, Metric.Euclidean) { }

    /// <summary>Creates an empty tree under any metric.</summary>
    /// <param name="dimensions">The number of values in a point.</param>
    /// <param name="metric">How far apart two points are.</param>
    public KdTree(int dimensions, Metric metric)
        : this(Dataset.FromRows<T>([], Rule.Count.Check(dimensions, nameof(dimensions))), metric) { }

    /// <summary>Indexes a copy of the rows of <paramref name="points"/>. A row that lacks a value keeps its index, but is never found.</summary>
    /// <param name="points">The points, of element type <typeparamref name="T"/>.</param>
    /// <param name="workspace">Threads and memory to build with; by default, all processors.</param>
    public KdTree(Dataset points, Workspace? workspace = null)
        : this(points, Metric.Euclidean, workspace) { }

    /// <summary>The same under any metric. Under <see cref="Metric.Cosine"/>, a row of zeros is never found either.</summary>
    /// <param name="points">The points, of element type <typeparamref name="T"/>.</param>
    /// <param name="metric">How far apart two points are.</param>
    /// <param name="workspace">Threads and memory to build with; by default, all processors.</param>
    public KdTree(Dataset points, Metric metric, Workspace? workspace = null)
    {
        this.metric = (Metric)Rule.OneOf<Metric>().Check((int)metric, nameof(metric));
        using var lease = Workspace.Enter(workspace, points, null, default);
        metric.CheckAgainst(Typed(points), Scaling.None);
        (forest, Dimensions) = (MetricForest<T>.Create(Typed(points).Values, metric, lease.Scheduler), points.ColumnCount);
    }

    /// <summary>The number of values in a point.</summary>
    public int Dimensions { get; }

    /// <summary>The number of points, which is also the index of the next one added.</summary>
    public int Count => forest.Count;

    /// <summary>Adds a point, in amortised O(log² n) time whatever the order of the points, and returns its index.</summary>
    /// <param name="point">The point, with every value finite.</param>
    public int Add(ReadOnlySpan<T> point)
    {
        Check(point, allowMissing: false);
        lock (adding)
            return forest.Add(point);
    }

    /// <summary>Counts the points whose distance, in double precision, is at most <paramref name="radius"/>.</summary>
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
        return forest.FindWithin(point, Rule.NotNegative.Check(radius, nameof(radius)), indices);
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

                // Points that another thread adds meanwhile may outgrow the room, and would crowd out older ones.
                int count;
                while ((count = job.Tree.FindWithin(point, job.Radius, found)) > found.Length)
                    found = chunk.Scratch.Rent<int>((int)Math.Min(2L * count, Dataset.MaxRows));
                job.Lists[row] = found[..count].ToArray();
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
        return forest.FindNearest(point, nearest);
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
            if (T.IsInfinity(point[column]))
                throw new InvalidInputException($"Value {column + 1} of the point is infinite.");
            if (T.IsNaN(point[column]) && (!allowMissing || metric.IsAngular()))
            {
                throw new InvalidInputException(
                    $"Value {column + 1} of the point is missing, which {(allowMissing ? $"under {metric} none" : "only a query's")} may be."
                );
            }
        }
        if (!metric.AllowsLatitude(double.CreateTruncating(point[0])))
            throw new InvalidInputException($"Value 1 of the point is {point[0]}, which is not a latitude from -90 to 90.");
        if (metric == Metric.Cosine && TensorPrimitives.IsZeroAll(point))
            throw new InvalidInputException("The point is all zeros, and so has no direction.");
    }
}

using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// A kd-tree with leaves of 64 floats, for a <see cref="SelfJoin"/>. Floats settle the pairs that are clearly inside or outside the radius,
/// and the rows themselves settle the rest.
/// </summary>
internal unsafe struct TreeJoin<T> : IJoinIndex
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The leaves just before one in the tree's order, which are mostly its nearest.</summary>
    private const int Likeliest = 15;

    /// <summary>The share of the radius that rounding to floats may move a distance by.</summary>
    private const double MaxErrorShare = 0.01;

    private readonly Columns<T> source;
    private readonly RadiusPredicate<T> predicate;
    private readonly KdIndex<float> tree;
    private readonly double maxError;
    private readonly float innerLimit;

    /// <summary>Each point's own radius, where that grows with its range; otherwise empty.</summary>
    private readonly Buffer<double> radii;

    /// <summary>The begun leaf, packed so that it stays in the first-level cache.</summary>
    private Columns<float> own;
    private int ownLeaf;
    private float outerLimit;

    private TreeJoin(Columns<T> source, Buffer<int> rows, in RadiusPredicate<T> predicate, RangeGrowth growth, double maxError, Scheduler scheduler)
    {
        (this.source, this.predicate, this.maxError) = (source, predicate, maxError);
        innerLimit = new RadiusPredicate<float>(Math.Max(predicate.Radius - maxError, 0), source.Count, norm: predicate.Norm).InnerLimit;
        tree = new KdIndexBuilder<T>(source, BlockOrder.MaxSize, predicate.Norm).Build<float>(rows, scheduler.Scratch, scheduler);
        Blocks = new(tree.Blocks.Rows, tree.Blocks.Starts);
        radii = scheduler.Scratch.Rent<double>(growth.Grows ? rows.Length : 0);
        var filling = (Source: source, Rows: rows, Growth: growth, predicate.Radius, Radii: radii);
        scheduler.For(radii.Length, Scheduler.LightGrain, filling, static (ref job, chunk) =>
        {
            for (int point = chunk.Start; point < chunk.End; point++)
                job.Radii[point] = job.Growth.RadiusAt(job.Source, job.Rows[point], job.Radius);
        });
    }

    public BlockOrder Blocks { get; }

    /// <summary>Indexes the listed rows, which are complete, and reorders the list. Fails if floats are too coarse for the radius.</summary>
    public static bool TryBuild(
        Columns<T> source, Buffer<int> rows, in RadiusPredicate<T> predicate, RangeGrowth growth, Scheduler scheduler, out TreeJoin<T> join
    )
    {
        double maxError = MaxErrorOf(source, predicate.Norm, scheduler);
        if (growth.Grows && maxError is not < 1e30)
            throw new InvalidInputException("Some points are too far from the origin for eps to grow with their range.");

        // No other index takes a radius that grows, and coarse floats only cost time.
        bool suits = growth.Grows || predicate.Radius is > 1e-12 and < 1e12 && maxError < MaxErrorShare * predicate.Radius;
        join = suits ? new(source, rows, predicate, growth, maxError, scheduler) : default;
        return suits;
    }

    public readonly int FirstLikely(int block) => Math.Max(0, block - Likeliest);

    public readonly Buffer<int> FindNear(int block, int endBlock, Arena arena)
    {
        var search = new BlockSearch<float>(tree.Blocks, arena);
        return search.Found.Slice(0, tree.FindNear(block, endBlock, OuterLimitFor(block), ref search));
    }

    public void Begin(int block, Arena arena)
    {
        own = arena.RentPacked<float>(BlockOrder.MaxSize, source.Count);
        own.Flat.Clear();
        (own, ownLeaf, outerLimit) = (own.Slice(0, Blocks.SizeOf(block)), block, OuterLimitFor(block));
        tree.Blocks.PointsOf(block).CopyTo(own);
    }

    public readonly ulong Screen(int other, ulong wanted, Buffer<ulong> near)
    {
        var points = tree.Blocks.PointsOf(other);
        return LeafPair.Screen(
            own,
            tree.Blocks.Boxes[ownLeaf],
            points.Pointer,
            points.Stride,
            wanted,
            predicate.Norm,
            outerLimit,
            near.Slice(0, BlockOrder.MaxSize).Pointer
        );
    }

    public readonly bool AreNeighbors(int first, int second)
    {
        var points = tree.Blocks.Points;
        Debug.Assert((uint)first < points.Rows && (uint)second < points.Rows, "Both are positions in the tree.");
        double reduced = 0;
        for (float* column = points.Pointer, end = column + points.Count * points.Stride; column < end; column += points.Stride)
            reduced = predicate.Norm.Add(reduced, column[first] - column[second]);
        if (reduced <= innerLimit)
            return true;
        double radius = radii.IsEmpty ? predicate.Radius : Math.Min(radii[first], radii[second]);
        return ExactDistance.Between(source, Blocks.Rows[first], Blocks.Rows[second], predicate.Norm).Reduced <= predicate.Norm.Reduce(radius);
    }

    /// <summary>The most that rounding the points to floats can move a distance by. See docs/exactness.md, "A tree of floats".</summary>
    private static double MaxErrorOf(Columns<T> source, Norm norm, Scheduler scheduler)
    {
        const double Underflow = 1e-30;
        if (typeof(T) == typeof(float))
            return 0;
        double farthest = 0;
        foreach (var column in ColumnSummaries.Of(source, scheduler))
            farthest = norm.Add(farthest, Math.Max(-column.Min, column.Max));
        return 2 * Roundoff.OfFloat * norm.DistanceOf(farthest) + Underflow;
    }

    private readonly float OuterLimitFor(int block)
    {
        double radius = radii.IsEmpty ? predicate.Radius : TensorPrimitives.Max<double>(radii.Slice(Blocks.Starts[block], Blocks.SizeOf(block)));
        return new RadiusPredicate<float>(radius + maxError, source.Count, norm: predicate.Norm).OuterLimit;
    }
}

using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial.Pairs;

/// <summary>
/// The pairs within reach, from a kd-tree of large leaves in single precision. It suits rows of a few columns whose reach crosses so many
/// tiles that finding those would cost more than comparing them.
/// </summary>
internal unsafe struct LeafPairs<T> : IPairIndex
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The leaves just before one in the tree's order, which are mostly its nearest.</summary>
    private const int Likeliest = 15;

    /// <summary>The share of the radius that rounding to floats may move a distance by.</summary>
    private const double MaxBlur = 0.01;

    private readonly Columns<T> source;
    private readonly Reach<T> reach;
    private readonly KdIndex<float> tree;
    private readonly float sure, possible;

    /// <summary>The begun leaf, packed so that it stays in the first-level cache.</summary>
    private Columns<float> own;
    private int ownLeaf;

    private LeafPairs(Columns<T> source, Buffer<int> rows, in Reach<T> reach, double blur, Scheduler scheduler)
    {
        (this.source, this.reach) = (source, reach);
        sure = new Reach<float>(reach.Radius - blur, source.Count, norm: reach.Norm).Sure;
        possible = new Reach<float>(reach.Radius + blur, source.Count, norm: reach.Norm).Possible;
        tree = new KdIndexBuilder<T>(source, BlockOrder.MaxSize, reach.Norm).Build<float>(rows, scheduler.Scratch, scheduler);
        Blocks = new(tree.Blocks.Rows, tree.Blocks.Starts);
    }

    public BlockOrder Blocks { get; }

    /// <summary>Indexes the listed rows, which are complete, and reorders the list. Fails if floats are too coarse for the radius.</summary>
    public static bool TryBuild(Columns<T> source, Buffer<int> rows, in Reach<T> reach, Scheduler scheduler, out LeafPairs<T> pairs)
    {
        double farthest = 0;
        foreach (var column in ColumnSummaries.Of(source, scheduler))
            farthest = reach.Norm.Add(farthest, Math.Max(-column.Min, column.Max));
        double blur = typeof(T) == typeof(float) ? 0 : 1.2e-7 * reach.Norm.DistanceOf(farthest) + 1e-30;
        bool suits = reach.Radius is > 1e-12 and < 1e12 && blur < MaxBlur * reach.Radius;
        pairs = suits ? new(source, rows, reach, blur, scheduler) : default;
        return suits;
    }

    public readonly int FirstLikely(int block) => Math.Max(0, block - Likeliest);

    public readonly Buffer<int> FindEarlier(int block, int below, Arena arena)
    {
        var search = new BlockSearch<float>(tree.Blocks, arena);
        return search.Found.Slice(0, tree.FindBelow(block, below, possible, ref search));
    }

    public void Begin(int block, Arena arena)
    {
        own = arena.RentPacked<float>(BlockOrder.MaxSize, source.Count);
        own.Flat.Clear();
        (own, ownLeaf) = (own.Slice(0, Blocks.SizeOf(block)), block);
        tree.Blocks.PointsOf(block).CopyTo(own);
    }

    public readonly ulong Screen(int other, ulong wanted, Buffer<ulong> near)
    {
        var points = tree.Blocks.PointsOf(other);
        return LeafPair.Screen(own, tree.Blocks.Boxes[ownLeaf], points.Pointer, points.Stride, wanted, reach.Norm, possible, near.Slice(0, BlockOrder.MaxSize).Pointer);
    }

    public readonly bool AreNeighbors(int first, int second)
    {
        var points = tree.Blocks.Points;
        double measure = 0;
        for (float* column = points.Pointer, end = column + points.Count * points.Stride; column < end; column += points.Stride)
            measure = reach.Norm.Add(measure, column[first] - column[second]);
        return measure <= sure || reach.Joins(source, Blocks.Rows[first], Blocks.Rows[second]);
    }
}

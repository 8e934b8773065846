using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>The children of a node, as box numbers: leaves come first, then the nodes by the leaf that starts their right half.</summary>
internal struct KdNode
{
    public int Left;
    public int Right;

    public readonly void Deconstruct(out int left, out int right) => (left, right) = (Left, Right);
}

/// <summary>A kd-tree (Bentley 1975) in flat arrays, which never changes once built. Every node has its tight bounding box.</summary>
internal readonly struct KdIndex<T>(Blocks<T> blocks, Buffer<KdNode> nodes) : IBlockIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The leaf size that suits queries for single points.</summary>
    public const int PointLeafSize = PartialDistance.RunLength;

    /// <summary>No tree is deeper: its builder cuts evenly from half this depth on, and there are under 2^31 points.</summary>
    public const int MaxDepth = 64;

    public Blocks<T> Blocks => blocks;

    /// <summary>There are as many as leaves.</summary>
    public Buffer<KdNode> Nodes => nodes;

    public int Count => blocks.Rows.Length;

    /// <summary>No cut falls before the first leaf, so the first node is free to point at the root.</summary>
    public int Root => nodes[0].Left;

    /// <summary>A tree for queries from single points, in scratch memory. The list of rows is reordered and becomes part of it.</summary>
    public static KdIndex<T> Over(Columns<T> points, Buffer<int> rows, Scheduler scheduler, Norm norm = Norm.Euclidean) =>
        new KdIndexBuilder<T>(points, PointLeafSize, norm).Build(rows, scheduler.Scratch, scheduler);

    /// <summary>The halves of a box that is not a leaf.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KdNode ChildrenOf(int box) => nodes[box - blocks.Count];

    /// <summary>
    /// Offers the collector every point within its limit of <paramref name="point"/>, over the columns that the point has, or
    /// gives up after scanning <paramref name="leafBudget"/> leaves.
    /// </summary>
    public void Search<TCollector>(scoped ReadOnlySpan<T> point, ref TCollector collector, int leafBudget = int.MaxValue)
        where TCollector : IPointCollector<T>, allows ref struct
    {
        if (Count == 0)
            return;
        using var probe = new RowBuffer<T>(stackalloc T[RowBuffer.StackLength], blocks.Boxes.Width);
        blocks.Boxes.ProbeOfPoint(point, probe.Span);
        var walk = new LeafWalk<T>(this, probe.Span, stackalloc PendingBox<T>[MaxDepth]);
        for (int leaf; leafBudget > 0 && (leaf = walk.Next(collector.Limit)) >= 0; leafBudget--)
            blocks.Scan(blocks.Starts[leaf], blocks.Starts[leaf + 1], point, ref collector);
    }

    /// <summary>The k-nearest search: as many points as <paramref name="heap"/> has room for, nearest first.</summary>
    public Span<Candidate<T>> FindNearest(scoped ReadOnlySpan<T> point, Span<Candidate<T>> heap)
    {
        var nearest = new NearestPoints<T>(heap);
        Search(point, ref nearest);
        return nearest.Sorted();
    }

    /// <summary>The leaf that a search would scan first.</summary>
    public int NearestLeaf(ReadOnlySpan<T> point, Span<T> probe)
    {
        blocks.Boxes.ProbeOfPoint(point, probe);
        return new LeafWalk<T>(this, probe, stackalloc PendingBox<T>[MaxDepth]).Next(T.PositiveInfinity);
    }

    public int FindNear(int block, bool earlierOnly, T limit, ref BlockSearch<T> search) =>
        FindNear(block, earlierOnly ? block : blocks.Count, limit, ref search);

    /// <summary>The same among the leaves that come before <paramref name="endLeaf"/>.</summary>
    public int FindNear(int block, int endLeaf, T limit, ref BlockSearch<T> search)
    {
        blocks.Boxes.ProbeOfBox(block, search.Probe);
        var walk = new LeafWalk<T>(this, search.Probe, stackalloc PendingBox<T>[MaxDepth]);
        int count = 0;
        for (int leaf; (leaf = walk.Next(limit, endLeaf)) >= 0; count += leaf != block && leaf < endLeaf ? 1 : 0)
            search.Found[count] = leaf;
        return count;
    }
}

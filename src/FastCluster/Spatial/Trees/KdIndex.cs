using System.Numerics;
using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>The children of a node, as box numbers: leaves come first, then the nodes by the leaf that starts their right half.</summary>
internal struct KdNode
{
    public int Left;
    public int Right;

    public readonly void Deconstruct(out int left, out int right) => (left, right) = (Left, Right);
}

/// <summary>Takes what a search of a <see cref="KdIndex{T}"/> finds, so that one routine serves every kind of query.</summary>
internal interface IPointCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The reduced distance beyond which nothing is wanted. It may fall during the search, and below zero ends it.</summary>
    T Limit { get; }

    /// <summary>Takes the points of the run at <paramref name="start"/> whose bits are set in <paramref name="found"/>.</summary>
    void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances);
}

/// <summary>A kd-tree in flat arrays, which never changes once built. Every node has its tight bounding box.</summary>
internal readonly struct KdIndex<T>(Blocks<T> blocks, Buffer<KdNode> nodes) : IBlockIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The leaf size that suits queries for single points.</summary>
    public const int PointLeafSize = PartialDistance.RunLength;

    public Blocks<T> Blocks => blocks;

    public int Count => blocks.Rows.Length;

    /// <summary>No cut falls before the first leaf, so the first node is free to point at the root.</summary>
    public int Root => nodes[0].Left;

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
        using var row = new RowBuffer<T>(stackalloc T[RowBuffer.StackLength], blocks.Boxes.Width);
        var probe = row.Span;
        blocks.Boxes.ProbeOfPoint(point, probe);
        if (blocks.Boxes.DistanceTo(Root, probe) <= collector.Limit)
            Descend(Root, point, probe, ref collector, ref leafBudget);
    }

    /// <summary>The leaf that a search would scan first.</summary>
    public int NearestLeaf(ReadOnlySpan<T> point, Span<T> probe)
    {
        blocks.Boxes.ProbeOfPoint(point, probe);
        int box = Root;
        while (box >= blocks.Count && nodes[box - blocks.Count] is var (left, right))
            box = blocks.Boxes.DistanceTo(right, probe) < blocks.Boxes.DistanceTo(left, probe) ? right : left;
        return box;
    }

    public int FindNear(int block, bool earlierOnly, T limit, ref BlockSearch<T> search) =>
        FindBelow(block, earlierOnly ? block : blocks.Count, limit, ref search);

    /// <summary>The same among the leaves that come before <paramref name="below"/>.</summary>
    public int FindBelow(int block, int below, T limit, ref BlockSearch<T> search)
    {
        blocks.Boxes.ProbeOfBox(block, search.Probe);
        return ListLeaves(Root, block, below, limit, in search, 0);
    }

    private void Descend<TCollector>(
        int box,
        scoped ReadOnlySpan<T> point,
        scoped ReadOnlySpan<T> probe,
        ref TCollector collector,
        ref int leafBudget
    )
        where TCollector : IPointCollector<T>, allows ref struct
    {
        while (box >= blocks.Count)
        {
            var (near, far) = nodes[box - blocks.Count];
            T toNear = blocks.Boxes.DistanceTo(near, probe),
                toFar = blocks.Boxes.DistanceTo(far, probe);
            if (toFar < toNear)
                (near, far, toNear, toFar) = (far, near, toFar, toNear);
            if (toNear > collector.Limit)
                return;
            if (toFar <= collector.Limit)
            {
                Descend(near, point, probe, ref collector, ref leafBudget);
                if (toFar > collector.Limit || leafBudget <= 0)
                    return;
                near = far;
            }
            box = near;
        }
        leafBudget--;
        blocks.Scan(blocks.Starts[box], blocks.Starts[box + 1], point, ref collector);
    }

    private int ListLeaves(int box, int block, int below, T limit, in BlockSearch<T> search, int count)
    {
        while (blocks.Boxes.DistanceTo(box, search.Probe) <= limit)
        {
            if (box < blocks.Count)
            {
                search.Found[count] = box;
                return count + (box != block && box < below ? 1 : 0);
            }
            int cut = box - blocks.Count;
            var (left, right) = nodes[cut];
            if (cut < below)
                count = ListLeaves(block < cut ? left : right, block, below, limit, in search, count);
            box = cut < below && block < cut ? right : left;
        }
        return count;
    }
}

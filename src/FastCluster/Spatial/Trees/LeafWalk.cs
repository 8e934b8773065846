using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>A box that a walk has put aside, with its reduced distance from the probe.</summary>
internal readonly record struct PendingBox<T>(int Box, T Distance);

/// <summary>
/// Lists the leaves of a kd-tree that are within a limit of a probe, which is a point or a box: depth first, and the nearer child first
/// (Friedman, Bentley and Finkel 1977). With a fixed limit it is a radius search, and with one that falls, a k-nearest search.
/// </summary>
internal ref struct LeafWalk<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Boxes<T> boxes;
    private readonly Buffer<KdNode> nodes;
    private readonly ReadOnlySpan<T> probe;
    private readonly Span<PendingBox<T>> stack;
    private int count;

    /// <summary>The stack has room for <see cref="KdIndex{T}.MaxDepth"/> boxes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LeafWalk(in KdIndex<T> tree, ReadOnlySpan<T> probe, Span<PendingBox<T>> stack)
    {
        (boxes, nodes) = (tree.Blocks.Boxes, tree.Nodes);
        this.probe = probe;
        this.stack = stack;
        stack[count++] = new(tree.Root, boxes.DistanceTo(tree.Root, probe));
    }

    /// <summary>The next leaf within the limit, or −1. Subtrees that start at or after <paramref name="endLeaf"/> are passed over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(T limit, int endLeaf = int.MaxValue)
    {
        int leaves = nodes.Length;
        while (count > 0)
        {
            var (box, distance) = stack[--count];
            while (distance <= limit)
            {
                if (box < leaves)
                    return box;
                var (left, right) = nodes[box - leaves];
                bool wantsRight = box - leaves < endLeaf;
                (box, distance) = (left, boxes.DistanceTo(left, probe));
                if (!wantsRight)
                    continue;
                (int far, T toFar) = (right, boxes.DistanceTo(right, probe));
                if (toFar < distance)
                    (box, distance, far, toFar) = (far, toFar, box, distance);
                stack[count] = new(far, toFar);
                count += toFar <= limit ? 1 : 0;
            }
        }
        return -1;
    }
}

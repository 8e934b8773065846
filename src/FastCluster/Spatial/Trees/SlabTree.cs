using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// Builds a <see cref="KdIndex{T}"/> of two columns from rows that are already sorted by each, in a few passes: slabs along the first
/// column, cut into leaves along the second (Leutenegger, Lopez and Edgington 1997).
/// </summary>
internal static class SlabTree<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Every point of the first leaf that a search scans is a find, so small leaves spare it work.</summary>
    private const int LeafSize = 32;

    /// <summary>The two orders must be of the same rows, which are those that it indexes.</summary>
    public static KdIndex<T> Build(Columns<T> points, in SortedColumn<T> first, in SortedColumn<T> second, Norm norm, Scheduler scheduler)
    {
        var (arena, count) = (scheduler.Scratch, first.Count);
        int leaves = Scheduler.ChunkCount(count, LeafSize), perSlab = (int)Math.Ceiling(Math.Sqrt(leaves));
        var blocks = new Blocks<T>(
            arena.RentColumns<T>(count, 2), arena.Rent<int>(count), arena.Rent<int>(leaves + 1), new(arena, 2 * leaves, 2, norm)
        );
        for (int leaf = 0; leaf <= leaves; leaf++)
            blocks.Starts[leaf] = (int)Math.Min((long)leaf * LeafSize, count);
        using (arena.Open())
            Deal(first, second, perSlab * LeafSize, arena.Rent<ushort>(points.Rows), blocks.Rows, arena);
        blocks.LoadAll(points, scheduler);

        var nodes = arena.Rent<KdNode>(leaves);
        nodes[0].Left = Link(0, leaves, perSlab, blocks.Boxes, nodes);
        return new(blocks, nodes);
    }

    /// <summary>Rows that are dealt to their slabs in the order of the second column are in that order within each.</summary>
    private static void Deal(in SortedColumn<T> first, in SortedColumn<T> second, int slabRows, Span<ushort> slabOf, Span<int> order, Arena arena)
    {
        Span<int> next = arena.Rent<int>(Scheduler.ChunkCount(order.Length, slabRows));
        for (int slab = 0; slab < next.Length; slab++)
        {
            next[slab] = slab * slabRows;
            for (int rank = next[slab], end = rank + Math.Min(slabRows, order.Length - rank); rank < end; rank++)
                slabOf[first.RowAt(rank)] = (ushort)slab;
        }
        for (int rank = 0; rank < order.Length; rank++)
            order[next[slabOf[second.RowAt(rank)]]++] = second.RowAt(rank);
    }

    /// <summary>Returns the box of some leaves. It cuts between slabs for as long as there are several.</summary>
    private static int Link(int start, int end, int perSlab, in Boxes<T> boxes, Buffer<KdNode> nodes)
    {
        if (end - start == 1)
            return start;
        int unit = end - start > perSlab ? perSlab : 1, cut = start + Scheduler.ChunkCount(end - start, unit) / 2 * unit;
        nodes[cut] = new() { Left = Link(start, cut, perSlab, boxes, nodes), Right = Link(cut, end, perSlab, boxes, nodes) };
        boxes.Merge(nodes.Length + cut, nodes[cut].Left, nodes[cut].Right);
        return nodes.Length + cut;
    }
}

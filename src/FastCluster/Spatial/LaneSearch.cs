using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>Takes what a <see cref="LaneSearch{TLanes, TNorm}"/> finds, with a lane for each query.</summary>
internal unsafe interface ILaneCollector<TLanes>
    where TLanes : struct, ILanes<TLanes, double>
{
    /// <summary>Whether a box is of no use however near it is.</summary>
    bool Ignores(int box);

    /// <summary>Whether any query could gain from a box that is this far from each.</summary>
    bool Wants(int box, TLanes gaps);

    /// <summary>Takes a vector of measures, which it may overwrite, for each point of a leaf.</summary>
    void Take(int start, int count, double* measures);
}

/// <summary>
/// Searches a tree for a vector of its own points at once, which being from one leaf want much the same boxes. The order in which boxes
/// are offered depends on their places alone.
/// </summary>
internal readonly unsafe struct LaneSearch<TLanes, TNorm>
    where TLanes : struct, ILanes<TLanes, double>
    where TNorm : struct, INorm
{
    /// <summary>Leaves are full and cuts are even, so no tree is deeper.</summary>
    private const int MaxDepth = 32;

    private readonly KdIndex<double> tree;
    private readonly Blocks<double> blocks;
    private readonly LaneQueries<TLanes, TNorm> queries;
    private readonly double* measures,
        waitingGaps;
    private readonly int* waiting;

    public LaneSearch(in KdIndex<double> tree, Arena arena)
    {
        (this.tree, blocks) = (tree, tree.Blocks);
        queries = new(arena.Rent<double>(blocks.Points.Count * TLanes.Count).Pointer, blocks.Points.Count);
        measures = arena.Rent<double>((LaneSearch.LeafSize + LaneQueries<TLanes, TNorm>.Batch) * TLanes.Count).Pointer;
        waitingGaps = arena.Rent<double>(MaxDepth * TLanes.Count).Pointer;
        waiting = arena.Rent<int>(MaxDepth).Pointer;
    }

    /// <summary>Searches for <paramref name="count"/> points of one leaf: that leaf first, and then outwards from it.</summary>
    public void Run<TCollector>(int start, int count, ref TCollector collector)
        where TCollector : struct, ILaneCollector<TLanes>
    {
        queries.Load(blocks.Points, start, count);
        int leaf = start / LaneSearch.LeafSize,
            depth = 0;
        Unsafe.SkipInit(out Siblings siblings);
        for (int box = tree.Root; box != leaf; depth++)
        {
            var (left, right) = tree.ChildrenOf(box);
            bool isLeft = leaf < box - blocks.Count;
            (box, siblings[depth]) = (isLeft ? left : right, isLeft ? right : left);
        }
        for (siblings[depth] = leaf; depth >= 0; depth--)
        {
            int box = siblings[depth];
            if (!collector.Ignores(box) && collector.Wants(box, queries.GapsTo(blocks.Boxes[box])))
                Descend(box, ref collector);
        }
    }

    /// <summary>Visits a box that is wanted, nearer halves first.</summary>
    private void Descend<TCollector>(int box, ref TCollector collector)
        where TCollector : struct, ILaneCollector<TLanes>
    {
        for (int count = 0; ; )
        {
            if (box < blocks.Count)
            {
                int start = blocks.Starts[box],
                    size = blocks.SizeOf(box);
                queries.Measure(blocks.Points, start, size, measures);
                collector.Take(start, size, measures);
            }
            else
            {
                var (left, right) = tree.ChildrenOf(box);
                TLanes leftGaps = queries.GapsTo(blocks.Boxes[left]),
                    rightGaps = queries.GapsTo(blocks.Boxes[right]);
                int leftOnTop = TLanes.Sum(leftGaps - rightGaps) <= 0 ? 1 : 0;
                Put(count + leftOnTop, left, leftGaps);
                Put(count + 1 - leftOnTop, right, rightGaps);
                count += 2;
            }

            do
            {
                if (count == 0)
                    return;
                box = waiting[--count];
            } while (!collector.Wants(box, TLanes.Load(waitingGaps + count * TLanes.Count)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int place, int box, TLanes gaps)
    {
        waiting[place] = box;
        gaps.Store(waitingGaps + place * TLanes.Count);
    }

    [InlineArray(MaxDepth)]
    private struct Siblings
    {
        private int first;
    }
}

internal static class LaneSearch
{
    /// <summary>The leaf size of the trees that it searches, which is a multiple of every vector's length.</summary>
    public const int LeafSize = 16;

    /// <summary>The leaves in a chunk of a loop that searches for all their points. Work grows with the columns, and a chunk must stay short.</summary>
    public static int Grain(in KdIndex<double> tree) => Math.Clamp(256 / tree.Blocks.Points.Count / tree.Blocks.Points.Count, 1, 32);
}

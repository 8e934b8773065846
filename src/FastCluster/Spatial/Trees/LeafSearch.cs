using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>Takes what a <see cref="LeafSearch{TLanes, TNorm}"/> finds. Queries go by their positions in their leaf.</summary>
internal unsafe interface ILeafCollector<TLanes>
    where TLanes : struct, ILanes<TLanes, double>
{
    /// <summary>A bit for each query that may still gain from the search.</summary>
    uint Open { get; }

    /// <summary>Whether a box is of no use, given that no query is nearer to it than this.</summary>
    bool Rejects(int box, double lowerBound);

    /// <summary>A bit for each query, of the vector that starts at <paramref name="first"/>, that could gain from a box this far off.</summary>
    uint Wanting(int box, int first, TLanes toBox);

    /// <summary>
    /// Takes one query's reduced distances, which it may overwrite, to the positions of a leaf. The last leaf has positions with no point.
    /// </summary>
    void Take(int query, int start, double* distances);

    /// <summary>Called once those queries that wanted a leaf have taken it.</summary>
    void EndLeaf();
}

/// <summary>
/// The k-nearest search of a kd-tree for its own points. The sixteen of a leaf want much the same boxes, so they share one walk, a vector
/// lane to each: that leaf first, and then outwards from it. Each point scans only the leaves that it could gain from.
/// The order in which boxes are offered depends on their positions alone.
/// </summary>
internal readonly unsafe struct LeafSearch<TLanes, TNorm>(KdIndex<double> tree, Arena arena)
    where TLanes : struct, ILanes<TLanes, double>
    where TNorm : struct, INorm
{
    /// <summary>Leaves are full and cuts are even, so no tree is deeper.</summary>
    private const int MaxDepth = 32;

    private readonly Boxes<double> boxes = tree.Blocks.Boxes;
    private readonly Columns<double> points = tree.Blocks.Points;
    private readonly double shrink = LeafSearch.Shrink(tree.Blocks.Points.Count);
    private readonly int leaves = tree.Blocks.Count;
    private readonly Buffer<double> probe = arena.Rent<double>(tree.Blocks.Boxes.Width);
    private readonly double* distances = arena.Rent<double>(Tile.Size).Pointer;
    private readonly Pending* stack = arena.Rent<Pending>(MaxDepth + 1).Pointer;

    public void Run<TCollector>(int leaf, ref TCollector collector)
        where TCollector : struct, ILeafCollector<TLanes>
    {
        Debug.Assert(tree.Blocks.Starts[leaf] == leaf * Tile.Size, "Every leaf is one tile.");
        Debug.Assert(points.Stride >= (long)leaves * Tile.Size, "The last leaf is padded to a whole tile.");
        boxes.ProbeOfBox(leaf, probe);
        double* queries = points.Pointer + leaf * Tile.Size;
        Pending* top = ListSiblings(leaf, collector.Open, ref collector);
        for (*top++ = new(leaf, collector.Open, 0); top > stack && collector.Open != 0;)
        {
            var (box, wanting, lowerBound) = *--top;
            if (collector.Rejects(box, lowerBound) || (wanting = Narrow(box, queries, wanting & collector.Open, ref collector)) == 0)
                continue;
            if (box < leaves)
            {
                Scan(box, queries, wanting, ref collector);
                continue;
            }
            var (left, right) = tree.ChildrenOf(box);
            var (toLeft, toRight) = (LowerBoundTo(left), LowerBoundTo(right));
            int leftOnTop = toLeft <= toRight ? 1 : 0;
            (top[leftOnTop], top[1 - leftOnTop]) = (new(left, wanting, toLeft), new(right, wanting, toRight));
            top += 2;
            Debug.Assert(top - stack <= MaxDepth + 1, "The stack holds a box for each level.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double LowerBoundTo(int box) => boxes.DistanceTo(box, probe, TNorm.Kind) * shrink;

    /// <summary>Stacks the other half of each box that holds the leaf, and returns the top.</summary>
    private Pending* ListSiblings<TCollector>(int leaf, uint open, ref TCollector collector)
        where TCollector : struct, ILeafCollector<TLanes>
    {
        Pending* top = stack;
        for (int box = tree.Root; box != leaf;)
        {
            var (left, right) = tree.ChildrenOf(box);
            int other = leaf < box - leaves ? right : left;
            box = left + right - other;
            if (LowerBoundTo(other) is var lowerBound && !collector.Rejects(other, lowerBound))
                *top++ = new(other, open, lowerBound);
        }
        return top;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Narrow<TCollector>(int box, double* queries, uint asking, ref TCollector collector)
        where TCollector : struct, ILeafCollector<TLanes>
    {
        double* bounds = (double*)Unsafe.AsPointer(ref boxes[box][0]);
        uint wanting = 0;
        for (uint left = asking; left != 0;)
        {
            int first = BitOperations.TrailingZeroCount(left) & -TLanes.Count;
            left &= uint.MaxValue << TLanes.Count << first;
            wanting |= collector.Wanting(box, first, ExactTile<TLanes, TNorm>.ToBox(queries + first, points.Stride, points.Count, bounds)) << first;
        }
        return wanting & asking;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Scan<TCollector>(int leaf, double* queries, uint wanting, ref TCollector collector)
        where TCollector : struct, ILeafCollector<TLanes>
    {
        double* tile = points.Pointer + leaf * Tile.Size, found = distances;
        nint stride = points.Stride, columns = points.Count;
        for (; wanting != 0; wanting &= wanting - 1)
        {
            int query = BitOperations.TrailingZeroCount(wanting);
            ExactTile<TLanes, TNorm>.ToTile(queries + query, tile, stride, columns, found);
            collector.Take(query, leaf * Tile.Size, found);
        }
        collector.EndLeaf();
    }

    private readonly record struct Pending(int Box, uint Wanting, double LowerBound);
}

internal static unsafe class LeafSearch
{
    /// <summary>A distance to a box is not summed in column order, and this keeps it below any that is. See docs/exactness.md, "Boxes".</summary>
    public static double Shrink(int columns) => 1 - Math.Max(1e-10, 2 * Roundoff.OfDouble * columns);

    /// <summary>The leaves in a chunk of a loop that searches for each. Work grows with the columns, and a chunk must stay short.</summary>
    public static int Grain(in KdIndex<double> tree) => Math.Clamp(1024 / tree.Blocks.Points.Count / tree.Blocks.Points.Count, 1, 64);

    /// <summary>The greatest of a value for each query.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Greatest<TLanes>(double* values)
        where TLanes : struct, ILanes<TLanes, double>
    {
        var most = TLanes.Load(values);
        for (int first = TLanes.Count; first < Tile.Size; first += TLanes.Count)
            most = TLanes.Max(most, TLanes.Load(values + first));
        return -TLanes.Least(default(TLanes) - most);
    }

    /// <summary>A bit for each of sixteen values that is at least <paramref name="limit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint AtLeast<TLanes>(double* values, TLanes limit)
        where TLanes : struct, ILanes<TLanes, double>
    {
        uint bits = TwoVectorsAtLeast(values, limit);
        for (int first = 2 * TLanes.Count; first < Tile.Size; first += 2 * TLanes.Count)
            bits |= TwoVectorsAtLeast(values + first, limit) << first;
        return bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint TwoVectorsAtLeast<TLanes>(double* values, TLanes limit)
        where TLanes : struct, ILanes<TLanes, double> =>
        TLanes.AtMost(limit, TLanes.Load(values)) | TLanes.AtMost(limit, TLanes.Load(values + TLanes.Count)) << TLanes.Count;
}

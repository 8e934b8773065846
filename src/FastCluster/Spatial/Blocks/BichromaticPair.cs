using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The bichromatic closest pair test (Gan and Tao 2015): whether any point of one large set is a neighbour of any point of another. Trying
/// every pair would take quadratic time on two dense surfaces just over the radius apart, so the larger set is halved until the boxes part or
/// the sets are small.
/// </summary>
internal readonly struct BichromaticPair<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int SmallPairs = 64 * 64;

    private readonly Columns<T> points;
    private readonly RadiusPredicate<T> predicate;
    private readonly ScratchArena arena;

    private BichromaticPair(Columns<T> points, RadiusPredicate<T> predicate, ScratchArena arena) =>
        (this.points, this.predicate, this.arena) = (points, predicate, arena);

    public static bool Exists(in Blocks<T> blocks, int first, int second, in RadiusPredicate<T> predicate, ScratchArena arena)
    {
        using var scope = arena.Open();
        var left = NearBox(blocks, first, second, predicate, arena);
        var right = left.IsEmpty ? default : NearBox(blocks, second, first, predicate, arena);
        return !right.IsEmpty && new BichromaticPair<T>(blocks.Points, predicate, arena).Touch(left, right);
    }

    private static Buffer<int> NearBox(in Blocks<T> blocks, int block, int other, in RadiusPredicate<T> predicate, Arena arena)
    {
        var near = arena.Rent<int>(blocks.SizeOf(block));
        int count = 0;
        for (int tile = blocks.Starts[block], end = blocks.Starts[block + 1]; tile < end; tile += Tile.Size)
        {
            foreach (int point in new SetBits(Tile.NearBox(blocks.Points, tile, blocks.Boxes[other], predicate) & Tile.Bits(end - tile)))
                near[count++] = tile + point;
        }
        return near.Slice(0, count);
    }

    private bool Touch(Buffer<int> first, Buffer<int> second)
    {
        if (first.Length < second.Length)
            (first, second) = (second, first);
        using var scope = arena.Open();
        int count = first.Length + second.Length;
        var pair = new Blocks<T>(arena.Rent<int>(count), arena.Copy<int>([0, first.Length, count]), points.Count, predicate.Norm, arena);
        first.Span.CopyTo(pair.Rows);
        second.Span.CopyTo(pair.Rows.Span[first.Length..]);
        pair.Load(points, 0, 2);
        if ((long)first.Length * second.Length <= SmallPairs || second.Length <= Tile.Size)
            return AnyPair(pair);

        bool triesPlane = !predicate.IsPartial && points.Count <= SeparatingPlane.MaxColumns;
        if (triesPlane && SeparatingPlane.Exists(pair.PointsOf(0), pair.PointsOf(1), predicate, arena))
            return false;
        var halves = new BichromaticPair<T>(pair.Points, predicate, arena);
        Buffer<int> large = NearBox(pair, 0, 1, predicate, arena), small = NearBox(pair, 1, 0, predicate, arena);
        if (large.IsEmpty || small.IsEmpty)
            return false;
        if (large.Length <= Tile.Size)
            return halves.Touch(large, small);
        int half = halves.Halve(large, pair.Boxes[0]);
        return halves.Touch(large.Slice(0, half), small) || halves.Touch(large.Slice(half, large.Length - half), small);
    }

    private int Halve(Span<int> members, ReadOnlySpan<T> box)
    {
        int widest = 0;
        T width = T.NegativeInfinity;
        for (int column = 0; column < points.Count; column++)
        {
            T side = -box[points.Count + column] - box[column];
            if (side > width && T.IsFinite(side))
                (widest, width) = (column, side);
        }
        using var scope = arena.Open();
        var keyed = arena.Rent<ulong>(members.Length);
        for (int i = 0; i < members.Length; i++)
            keyed[i] = Selection.Item(float.CreateTruncating((points[members[i], widest] - box[widest]) / width), members[i]);
        Selection.SmallestFirst(keyed, members.Length / 2);
        for (int i = 0; i < members.Length; i++)
            members[i] = (int)keyed[i];
        return members.Length / 2;
    }

    private bool AnyPair(in Blocks<T> pair)
    {
        Unsafe.SkipInit(out TileMasks masks);
        int middle = pair.Starts[1], end = pair.Starts[2];
        for (int tile = 0; tile < middle; tile += Tile.Size)
        {
            uint queries = Tile.NearBox(pair.Points, tile, pair.Boxes[1], predicate) & Tile.Bits(middle - tile);
            for (int target = middle; queries != 0 && target < end; target += Tile.Size)
            {
                if (Tile.Neighbors(pair.Points, tile, queries, target, Tile.Bits(end - target), predicate, ref masks) != 0)
                    return true;
            }
        }
        return false;
    }
}

using System.Runtime.Intrinsics;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Neighbour tests between tiles: runs of up to sixteen consecutive points, with one bit of a mask for each.
/// A tile is loaded whole, so bits past its last point mean nothing and the caller masks them.
/// </summary>
internal static unsafe class Tile
{
    public const int Size = 16;

    /// <summary>Each point's bit, in its lane.</summary>
    public static Vector512<uint> LaneBits => Vector512.Create(BitOfLane<uint>());

    /// <summary>For each four bytes of a vector of four- or eight-byte values, the bit of the value that they belong to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<uint> BitOfLane<T>()
        where T : unmanaged =>
        sizeof(T) == 4
            ? [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768]
            : [1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 32, 64, 64, 128, 128];

    /// <summary>The bits of a tile's first <paramref name="points"/> points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Bits(int points) => (1u << Math.Min(points, Size)) - 1;

    /// <summary>The points of the tile at <paramref name="start"/> that may have a neighbour inside <paramref name="box"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint NearBox<T>(in Columns<T> points, int start, ReadOnlySpan<T> box, in RadiusPredicate<T> predicate)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Simd.Run<T, uint, NearBoxKernel<T>>(
            predicate.Norm, new(in points, (T*)Unsafe.AsPointer(ref points[start, 0]), box[..(2 * points.Count)], predicate.OuterLimit)
        );

    /// <summary>
    /// Sets <c>neighbors[q]</c>, for each bit q of <paramref name="queries"/>, to the points among <paramref name="targets"/> that are its
    /// neighbours. Returns the union of those masks.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Neighbors<T>(
        in Columns<T> points,
        int queryStart,
        uint queries,
        int targetStart,
        uint targets,
        in RadiusPredicate<T> predicate,
        ref TileMasks neighbors
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Debug.Assert(Size * sizeof(T) <= Arena.Overrun, "A table's last tile can be loaded whole.");
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)Math.Max((uint)queryStart, (uint)targetStart), (uint)points.Rows);
        Debug.Assert((queries & Bits(Size) & ~Bits(points.Rows - queryStart)) == 0, "Every query is a row of the table.");
        Debug.Assert((targets & Bits(Size) & ~Bits(points.Rows - targetStart)) == 0, "Every target is a row of the table.");
        uint* masks = (uint*)Unsafe.AsPointer(ref neighbors);
        var pair = new TilePair<T>(in points, queryStart, queries & Bits(Size), targetStart, targets, in predicate, masks);
        return Simd.Run<T, uint, TilePair<T>>(predicate.Norm, pair);
    }

    /// <summary>
    /// Adds the number of each query's neighbours to its count, and returns the points whose counts are at least
    /// <paramref name="enough"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint AddCounts(in TileMasks neighbors, uint queries, ref TileMasks counts, int enough)
    {
        // The bits of all sixteen masks are counted at once, by adding ever longer fields.
        var bits = Vector512.LoadUnsafe(in neighbors[0]) & Vector512.Equals(Vector512.Create(queries) & LaneBits, LaneBits);
        bits -= bits >> 1 & Vector512.Create(0x5555u);
        bits = (bits & Vector512.Create(0x3333u)) + (bits >> 2 & Vector512.Create(0x3333u));
        bits = bits + (bits >> 4) & Vector512.Create(0x0F0Fu);
        (Vector512.LoadUnsafe(in counts[0]) + (bits + (bits >> 8) & Vector512.Create(0x1Fu))).StoreUnsafe(ref counts[0]);
        return AtLeast(counts, enough);
    }

    /// <summary>The same where every point has gained as many.</summary>
    public static uint AddToAll(int neighbors, ref TileMasks counts, int enough)
    {
        (Vector512.LoadUnsafe(in counts[0]) + Vector512.Create((uint)neighbors)).StoreUnsafe(ref counts[0]);
        return AtLeast(counts, enough);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint AtLeast(in TileMasks counts, int least) =>
        (uint)Vector512.GreaterThanOrEqual(Vector512.LoadUnsafe(in counts[0]), Vector512.Create((uint)least)).ExtractMostSignificantBits();

    private readonly ref struct NearBoxKernel<T> : INormKernel<T, uint>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly nint stride;
        private readonly T* tile;
        private readonly ReadOnlySpan<T> box;
        private readonly T limit;

        public NearBoxKernel(in Columns<T> points, T* tile, ReadOnlySpan<T> box, T limit)
        {
            stride = points.Stride;
            this.tile = tile;
            this.box = box;
            this.limit = limit;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Run<TLanes, TNorm>()
            where TLanes : struct, ILanes<TLanes, T>
            where TNorm : struct, INorm
        {
            int dimensions = box.Length / 2;
            uint near = 0;
            for (int lane = 0; lane < Size; lane += TLanes.Count)
            {
                TLanes sum = default;
                T* column = tile + lane;
                for (int axis = 0; axis < dimensions; axis++, column += stride)
                {
                    var values = TLanes.Load(column);
                    var separation = TLanes.Max(TLanes.Of(box[axis]) - values, values + TLanes.Of(box[dimensions + axis]));
                    // A missing value compares false, and so adds nothing.
                    TNorm.Add<T, TLanes>(ref sum, separation & TLanes.Less(default, separation));
                }
                near |= TLanes.AtMost(sum, TLanes.Of(limit)) << lane;
            }
            return near;
        }
    }
}

/// <summary>A mask for each point of a tile. It lives on the stack.</summary>
[InlineArray(Tile.Size)]
internal struct TileMasks
{
    private uint first;
}

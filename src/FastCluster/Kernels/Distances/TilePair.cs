using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>The kernel behind <see cref="Tile.Neighbors"/>: chosen points of one tile against all of another.</summary>
internal readonly unsafe ref struct TilePair<T> : INormKernel<T, uint>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Columns summed between looks at whether every pair is already too far apart.</summary>
    private const int ColumnsPerLook = 8;

    private readonly ref readonly Columns<T> points;
    private readonly ref readonly RadiusPredicate<T> predicate;
    private readonly uint* neighbors;
    private readonly int queryStart;
    private readonly int targetStart;
    private readonly uint queries;
    private readonly uint targets;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TilePair(
        in Columns<T> points, int queryStart, uint queries, int targetStart, uint targets, in RadiusPredicate<T> predicate, uint* neighbors)
    {
        this.points = ref points;
        this.predicate = ref predicate;
        this.neighbors = neighbors;
        this.queryStart = queryStart;
        this.targetStart = targetStart;
        this.queries = queries;
        this.targets = targets;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Run<TLanes, TNorm>()
        where TLanes : struct, ILanes<TLanes, T>
        where TNorm : struct, INorm =>
        predicate.IsPartial ? SharedColumns<TLanes, TNorm>()
        : points.Count is 2 or 3 ? FewColumns<TLanes, TNorm>()
        : ManyColumns<TLanes, TNorm>();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint FewColumns<TLanes, TNorm>()
        where TLanes : struct, ILanes<TLanes, T>
        where TNorm : struct, INorm
    {
        nint stride = points.Stride;
        T* query = points.Pointer + queryStart, target = points.Pointer + targetStart;
        TLanes innerLimit = TLanes.Of(predicate.InnerLimit), outerLimit = TLanes.Of(predicate.OuterLimit);
        bool third = points.Count == 3;
        uint any = 0, doubt = 0, wanted = targets;
        uint* found = neighbors;
        for (uint left = queries; left != 0; left &= left - 1)
        {
            nint q = BitOperations.TrailingZeroCount(left);
            TLanes x = TLanes.Of(query[q]), y = TLanes.Of(query[stride + q]);
            uint sure = 0, possible = 0;
            for (int lane = 0; lane < Tile.Size; lane += TLanes.Count)
            {
                TLanes sum = default;
                TNorm.Add<T, TLanes>(ref sum, x - TLanes.Load(target + lane));
                TNorm.Add<T, TLanes>(ref sum, y - TLanes.Load(target + stride + lane));
                if (third)
                    TNorm.Add<T, TLanes>(ref sum, TLanes.Of(query[2 * stride + q]) - TLanes.Load(target + 2 * stride + lane));
                sure |= TLanes.AtMost(sum, innerLimit) << lane;
                possible |= TLanes.AtMost(sum, outerLimit) << lane;
            }
            any |= found[q] = sure & wanted;
            doubt |= sure ^ possible;
        }
        return (doubt & wanted) == 0 ? any : any | Settle(doubt & wanted);
    }

    /// <summary>Takes four queries at a time, so that each load of the targets feeds four independent sums.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint ManyColumns<TLanes, TNorm>()
        where TLanes : struct, ILanes<TLanes, T>
        where TNorm : struct, INorm
    {
        nint stride = points.Stride;
        int columns = points.Count;
        TLanes innerLimit = TLanes.Of(predicate.InnerLimit), outerLimit = TLanes.Of(predicate.OuterLimit);
        uint any = 0, doubt = 0;
        for (uint left = queries; left != 0;)
        {
            nint a = Next(ref left, 0), b = Next(ref left, a), c = Next(ref left, a), d = Next(ref left, a);
            ulong sure = 0, possible = 0;
            for (int lane = 0; lane < Tile.Size; lane += TLanes.Count)
            {
                T* query = points.Pointer + queryStart, target = points.Pointer + targetStart + lane;
                TLanes sumA = default, sumB = default, sumC = default, sumD = default;
                for (int done = 0; done < columns;)
                {
                    for (int look = Math.Min(done + ColumnsPerLook, columns); done < look; done++, query += stride, target += stride)
                    {
                        var values = TLanes.Load(target);
                        TNorm.Add<T, TLanes>(ref sumA, values - TLanes.Of(query[a]));
                        TNorm.Add<T, TLanes>(ref sumB, values - TLanes.Of(query[b]));
                        TNorm.Add<T, TLanes>(ref sumC, values - TLanes.Of(query[c]));
                        TNorm.Add<T, TLanes>(ref sumD, values - TLanes.Of(query[d]));
                    }
                    if (done < columns && TLanes.AtMost(TLanes.Min(TLanes.Min(sumA, sumB), TLanes.Min(sumC, sumD)), outerLimit) == 0)
                        break;
                }
                sure |= FourMasks(sumA, sumB, sumC, sumD, innerLimit) << lane;
                possible |= FourMasks(sumA, sumB, sumC, sumD, outerLimit) << lane;
            }
            uint wanted = targets & 0xFFFF;
            any |= neighbors[a] = (uint)sure & wanted;
            any |= neighbors[b] = (uint)(sure >> 16) & wanted;
            any |= neighbors[c] = (uint)(sure >> 32) & wanted;
            any |= neighbors[d] = (uint)(sure >> 48) & wanted;
            ulong unsure = sure ^ possible;
            doubt |= (uint)(unsure | unsure >> 16 | unsure >> 32 | unsure >> 48) & wanted;
        }
        return doubt == 0 ? any : any | Settle(doubt);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint SharedColumns<TLanes, TNorm>()
        where TLanes : struct, ILanes<TLanes, T>
        where TNorm : struct, INorm
    {
        nint stride = points.Stride;
        int columns = points.Count;
        TLanes innerLimit = TLanes.Of(predicate.InnerLimit),
            outerLimit = TLanes.Of(predicate.OuterLimit),
            all = TLanes.Of(T.CreateTruncating(columns));
        uint any = 0, doubt = 0;
        for (uint left = queries; left != 0; left &= left - 1)
        {
            int q = BitOperations.TrailingZeroCount(left);
            uint sure = 0, possible = 0;
            for (int lane = 0; lane < Tile.Size; lane += TLanes.Count)
            {
                T* query = points.Pointer + queryStart + q, target = points.Pointer + targetStart + lane;
                TLanes sum = default, shared = default;
                for (int column = 0; column < columns; column++, query += stride, target += stride)
                {
                    var difference = TLanes.Load(target) - TLanes.Of(*query);
                    var known = TLanes.Known(difference);
                    TNorm.Add<T, TLanes>(ref sum, difference & known);
                    shared += TLanes.Of(T.One) & known;
                }
                // With no shared column this is NaN, which is within no limit.
                sum *= (TNorm.IsSum ? all : shared) / shared;
                sure |= TLanes.AtMost(sum, innerLimit) << lane;
                possible |= TLanes.AtMost(sum, outerLimit) << lane;
            }
            any |= neighbors[q] = sure & targets;
            doubt |= (sure ^ possible) & targets;
        }
        return doubt == 0 ? any : any | Settle(doubt);
    }

    /// <summary>Decides in double precision the pairs that rounding left in doubt. The kernels note only their targets, which is quicker.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint Settle(uint doubtfulTargets)
    {
        Unsafe.SkipInit(out TileMasks possible);
        Tile.Neighbors(points, queryStart, queries, targetStart, doubtfulTargets, predicate.WithoutInnerLimit, ref possible);
        uint any = 0;
        foreach (int q in new SetBits(queries))
        {
            foreach (int target in new SetBits(possible[q] & ~neighbors[q]))
            {
                if (predicate.AreNeighbors(points, queryStart + q, targetStart + target))
                    any |= neighbors[q] |= 1u << target;
            }
        }
        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Next(ref uint bits, nint otherwise)
    {
        nint next = bits == 0 ? otherwise : BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return next;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong FourMasks<TLanes>(TLanes a, TLanes b, TLanes c, TLanes d, TLanes limit)
        where TLanes : struct, ILanes<TLanes, T> =>
        TLanes.AtMost(a, limit) | (ulong)TLanes.AtMost(b, limit) << 16 | (ulong)TLanes.AtMost(c, limit) << 32 | (ulong)TLanes.AtMost(d, limit) << 48;
}

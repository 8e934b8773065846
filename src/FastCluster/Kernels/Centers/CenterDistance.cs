using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Kernels between a block of 64 rows and a table of centres, one centre to a column. Distances are sums of squared differences:
/// the dot-product form saves an operation, but loses close centres to cancellation when others are far away.
/// </summary>
internal static unsafe class CenterDistance
{
    public const int BlockRows = 64;

    /// <summary>The most centres that a lane can number.</summary>
    public const int MaxCenters = 1 << 22;

    /// <summary>Fills a column of <paramref name="distances"/> for each centre. With <paramref name="gaps"/>, a missing value adds nothing.</summary>
    public static void Squared<T>(Columns<T> block, Columns<T> centers, bool gaps, Columns<T> distances)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Debug.Assert(!distances.SharesMemoryWith(block), "The block is read again for each four centres.");
        block = block.Slice(0, BlockRows).SliceColumns(0, centers.Rows);
        Simd.Run<T, int, SquaredKernel<T>>(new(block, centers, gaps, distances.Slice(0, BlockRows).SliceColumns(0, centers.Count)));
    }

    /// <summary>
    /// Lowers each row's <paramref name="least"/> distance, and notes which centre gave it, counting from <paramref name="first"/>.
    /// </summary>
    public static void KeepNearest<T>(Columns<T> distances, int first, ref RunValues<T> least, ref RunValues<T> nearest)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Simd.Run<T, int, NearestKernel<T>>(
            new(distances.Slice(0, BlockRows), first, (T*)Unsafe.AsPointer(ref least), (T*)Unsafe.AsPointer(ref nearest))
        );

    /// <summary>Lowers each row's <paramref name="second"/> least distance. Call it before <see cref="KeepNearest"/> lowers the least.</summary>
    public static void KeepSecond<T>(Columns<T> distances, in RunValues<T> least, ref RunValues<T> second)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Simd.Run<T, int, SecondKernel<T>>(new(distances.Slice(0, BlockRows), (T*)Unsafe.AsPointer(in least), (T*)Unsafe.AsPointer(ref second)));

    /// <summary>Copies a block with each gap filled from the row's own centre. Here the centres are rows, as in the data.</summary>
    public static void FillFrom<T>(Columns<T> block, Columns<T> centerRows, in RunValues<T> labels, Columns<T> filled)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (centerRows, filled) = (centerRows.SliceColumns(0, block.Count), filled.Slice(0, BlockRows).SliceColumns(0, block.Count));
        Simd.Run<T, int, FillKernel<T>>(new(block.Slice(0, BlockRows), centerRows, (T*)Unsafe.AsPointer(in labels), filled));
    }

    private interface IGaps
    {
        static abstract bool Exist { get; }
    }

    private struct WithGaps : IGaps
    {
        public static bool Exist => true;
    }

    private struct NoGaps : IGaps
    {
        public static bool Exist => false;
    }

    private readonly struct SquaredKernel<T>(Columns<T> block, Columns<T> centers, bool gaps, Columns<T> distances) : IKernel<T, int>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T> => gaps ? FourAtATime<TLanes, WithGaps>() : FourAtATime<TLanes, NoGaps>();

        /// <summary>Four centres against two vectors of rows, or against four where there are 32 registers to hold the sums.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private int FourAtATime<TLanes, TGaps>()
            where TLanes : struct, ILanes<TLanes, T>
            where TGaps : IGaps
        {
            nint stride = block.Stride, columns = block.Count, last = centers.Count - 1;
            for (nint first = 0; first <= last; first += 4)
            {
                nint second = Math.Min(first + 1, last), third = Math.Min(first + 2, last), fourth = Math.Min(first + 3, last);
                T* a = centers.Pointer + first * centers.Stride, b = centers.Pointer + second * centers.Stride;
                T* c = centers.Pointer + third * centers.Stride, d = centers.Pointer + fourth * centers.Stride;
                for (int row = 0, lanes = TLanes.Count; row < BlockRows; row += (Simd.Has512Bits<TLanes>() ? 4 : 2) * lanes)
                {
                    // The compiler keeps only plain locals in registers.
                    TLanes a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
                    TLanes c0 = default, c1 = default, c2 = default, c3 = default, d0 = default, d1 = default, d2 = default, d3 = default;
                    T* values = block.Pointer + row;
                    for (nint column = 0; column < columns; column++, values += stride)
                    {
                        TLanes inA = TLanes.Of(a[column]), inB = TLanes.Of(b[column]), inC = TLanes.Of(c[column]), inD = TLanes.Of(d[column]);
                        AddSquares<TLanes, TGaps>(TLanes.Load(values), inA, inB, inC, inD, ref a0, ref b0, ref c0, ref d0);
                        AddSquares<TLanes, TGaps>(TLanes.Load(values + TLanes.Count), inA, inB, inC, inD, ref a1, ref b1, ref c1, ref d1);
                        if (!Simd.Has512Bits<TLanes>())
                            continue;
                        AddSquares<TLanes, TGaps>(TLanes.Load(values + 2 * TLanes.Count), inA, inB, inC, inD, ref a2, ref b2, ref c2, ref d2);
                        AddSquares<TLanes, TGaps>(TLanes.Load(values + 3 * TLanes.Count), inA, inB, inC, inD, ref a3, ref b3, ref c3, ref d3);
                    }
                    Store(a0, a1, a2, a3, distances.Pointer + first * distances.Stride + row);
                    Store(b0, b1, b2, b3, distances.Pointer + second * distances.Stride + row);
                    Store(c0, c1, c2, c3, distances.Pointer + third * distances.Stride + row);
                    Store(d0, d1, d2, d3, distances.Pointer + fourth * distances.Stride + row);
                }
            }
            return 0;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddSquares<TLanes, TGaps>(
            TLanes values, TLanes inA, TLanes inB, TLanes inC, TLanes inD, ref TLanes a, ref TLanes b, ref TLanes c, ref TLanes d
        )
            where TLanes : struct, ILanes<TLanes, T>
            where TGaps : IGaps
        {
            TLanes toA = values - inA, toB = values - inB, toC = values - inC, toD = values - inD;
            if (TGaps.Exist && TLanes.Known(values) is var known)
                (toA, toB, toC, toD) = (toA & known, toB & known, toC & known, toD & known);
            TLanes.AddSquare(ref a, toA);
            TLanes.AddSquare(ref b, toB);
            TLanes.AddSquare(ref c, toC);
            TLanes.AddSquare(ref d, toD);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store<TLanes>(TLanes first, TLanes second, TLanes third, TLanes fourth, T* target)
            where TLanes : struct, ILanes<TLanes, T>
        {
            first.Store(target);
            second.Store(target + TLanes.Count);
            if (!Simd.Has512Bits<TLanes>())
                return;
            third.Store(target + 2 * TLanes.Count);
            fourth.Store(target + 3 * TLanes.Count);
        }
    }

    private readonly struct NearestKernel<T>(Columns<T> distances, int first, T* least, T* nearest) : IKernel<T, int>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            for (int row = 0; row < BlockRows; row += 2 * TLanes.Count)
            {
                TLanes lowLeast = TLanes.Load(least + row),
                    highLeast = TLanes.Load(least + row + TLanes.Count),
                    number = TLanes.Of(T.CreateTruncating(first));
                TLanes lowNearest = TLanes.Load(nearest + row), highNearest = TLanes.Load(nearest + row + TLanes.Count), one = TLanes.Of(T.One);
                nint stride = distances.Stride;
                for (T* next = distances.Pointer + row, end = next + distances.Count * stride; next < end; next += stride, number += one)
                {
                    TLanes low = TLanes.Load(next), high = TLanes.Load(next + TLanes.Count);
                    lowNearest = TLanes.IfLess(low, lowLeast, number, lowNearest);
                    highNearest = TLanes.IfLess(high, highLeast, number, highNearest);
                    lowLeast = TLanes.Min(low, lowLeast);
                    highLeast = TLanes.Min(high, highLeast);
                }
                lowLeast.Store(least + row);
                highLeast.Store(least + row + TLanes.Count);
                lowNearest.Store(nearest + row);
                highNearest.Store(nearest + row + TLanes.Count);
            }
            return 0;
        }
    }

    private readonly struct SecondKernel<T>(Columns<T> distances, T* least, T* second) : IKernel<T, int>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            nint stride = distances.Stride;
            for (int row = 0; row < BlockRows; row += TLanes.Count)
            {
                TLanes lowest = TLanes.Load(least + row), next = TLanes.Load(second + row);
                for (T* at = distances.Pointer + row, end = at + distances.Count * stride; at < end; at += stride)
                {
                    next = TLanes.Min(next, TLanes.Max(lowest, TLanes.Load(at)));
                    lowest = TLanes.Min(lowest, TLanes.Load(at));
                }
                next.Store(second + row);
            }
            return 0;
        }
    }

    private readonly struct FillKernel<T>(Columns<T> block, Columns<T> centerRows, T* labels, Columns<T> filled) : IKernel<T, int>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            // Adding this leaves a whole number in the low bits.
            TLanes shift = TLanes.Of(T.One / (T.BitIncrement(T.One) - T.One)), step = TLanes.Of(T.CreateTruncating(TLanes.Count));
            int centers = centerRows.Rows;
            for (int column = 0; column < block.Count; column++)
            {
                T* table = centerRows.Pointer + column * centerRows.Stride,
                    from = block.Pointer + column * block.Stride,
                    to = filled.Pointer + column * filled.Stride;
                for (int row = 0; row < BlockRows; row += TLanes.Count)
                {
                    TLanes label = TLanes.Load(labels + row), index = label + shift, own = TLanes.Pick(TLanes.Load(table), index), bound = step;
                    for (int first = TLanes.Count; first < centers; first += TLanes.Count, bound += step)
                        own = TLanes.IfLess(label, bound, own, TLanes.Pick(TLanes.Load(table + first), index));
                    var values = TLanes.Load(from + row);
                    TLanes.Select(TLanes.Known(values), values, own).Store(to + row);
                }
            }
            return 0;
        }
    }
}

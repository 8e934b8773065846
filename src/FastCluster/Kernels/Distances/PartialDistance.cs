using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Reduced distances from one point, which may lack values, to a run of complete points, over the columns that it has.</summary>
internal static unsafe class PartialDistance
{
    /// <summary>The most points in a run, so that one mask covers it.</summary>
    public const int RunLength = 64;

    /// <summary>Fills <paramref name="distances"/>, and returns a bit for each point of the run that is within the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong ToRun<T>(Columns<T> run, ReadOnlySpan<T> point, T limit, ref RunValues<T> distances, Norm norm = Norm.Euclidean)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)(run.Rows - 1), (uint)(RunLength - 1));
        return Simd.Run<T, ulong, Kernel<T>>(norm, new(run, point[..run.Count], limit, (T*)Unsafe.AsPointer(ref distances)));
    }

    /// <summary>The same for a run that may lack values too. The sums cover the columns that both have, and are not scaled up.</summary>
    public static ulong ToRunWithGaps<T>(Columns<T> run, ReadOnlySpan<T> point, T limit, ref RunValues<T> distances, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)(run.Rows - 1), (uint)(RunLength - 1));
        return Simd.Run<T, ulong, GapKernel<T>>(norm, new(run, point[..run.Count], limit, (T*)Unsafe.AsPointer(ref distances)));
    }

    /// <summary>A bit for each distance that is at most <paramref name="limit"/>. Bits past the end of the run mean nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong AtMost<T>(in RunValues<T> distances, T limit)
        where T : unmanaged, IFloatingPointIeee754<T> => Simd.Run<T, ulong, AtMostKernel<T>>(new((T*)Unsafe.AsPointer(in distances), limit));

    /// <summary>A bit for each position where two runs differ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Differing<T>(in RunValues<T> first, in RunValues<T> second)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Simd.Run<T, ulong, DifferingKernel<T>>(new((T*)Unsafe.AsPointer(in first), (T*)Unsafe.AsPointer(in second)));

    /// <summary>A row's reduced distance to a point, over the columns that the row has, in double precision but in no fixed order.</summary>
    public static double Squared<T>(Buffer<T> row, Buffer<double> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Debug.Assert(point.Length >= row.Length, "The point has all the row's columns.");
        Vector<double> sums = default;
        for (int at = 0; at < row.Length; at += Vector<double>.Count)
        {
            var differences = DoubleVectors.Load(row.Pointer + at) - Vector.Load(point.Pointer + at);
            differences &= DoubleVectors.Known(differences, row.Length - at);
            sums += differences * differences;
        }
        return Vector.Sum(sums);
    }

    private readonly struct DifferingKernel<T>(T* left, T* right) : IKernel<T, ulong>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            ulong same = 0;
            for (int first = 0; first < RunLength; first += TLanes.Count)
            {
                TLanes own = TLanes.Load(left + first), other = TLanes.Load(right + first);
                same |= (ulong)(TLanes.AtMost(own, other) & TLanes.AtMost(other, own)) << first;
            }
            return ~same;
        }
    }

    private readonly struct AtMostKernel<T>(T* distances, T limit) : IKernel<T, ulong>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, T>
        {
            ulong within = 0;
            for (int first = 0; first < RunLength; first += TLanes.Count)
                within |= (ulong)TLanes.AtMost(TLanes.Load(distances + first), TLanes.Of(limit)) << first;
            return within;
        }
    }

    private readonly ref struct GapKernel<T>(Columns<T> run, ReadOnlySpan<T> point, T limit, T* distances) : INormKernel<T, ulong>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly ReadOnlySpan<T> point = point;

        public ulong Run<TLanes, TNorm>()
            where TLanes : struct, ILanes<TLanes, T>
            where TNorm : struct, INorm
        {
            ulong within = 0;
            for (int first = 0; first < run.Rows; first += TLanes.Count)
            {
                TLanes sum = default;
                for (int column = 0; column < point.Length; column++)
                {
                    var difference = TLanes.Load(run.Pointer + column * run.Stride + first) - TLanes.Of(point[column]);
                    TNorm.Add<T, TLanes>(ref sum, difference & TLanes.Known(difference));
                }
                sum.Store(distances + first);
                within |= (ulong)TLanes.AtMost(sum, TLanes.Of(limit)) << first;
            }
            return within & SetBits.Lowest(run.Rows);
        }
    }

    private readonly ref struct Kernel<T>(Columns<T> run, ReadOnlySpan<T> point, T limit, T* distances) : INormKernel<T, ulong>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly ReadOnlySpan<T> point = point;

        public ulong Run<TLanes, TNorm>()
            where TLanes : struct, ILanes<TLanes, T>
            where TNorm : struct, INorm
        {
            ulong within = 0;
            int first = 0;
            for (; first + 4 * TLanes.Count <= run.Rows; first += 4 * TLanes.Count)
                within |= FourVectors<TLanes, TNorm>(first) << first;
            for (; first < run.Rows; first += 2 * TLanes.Count)
            {
                TLanes low = default, high = default;
                T* column = run.Pointer + first;
                foreach (T value in point)
                {
                    if (!T.IsNaN(value))
                    {
                        TNorm.Add<T, TLanes>(ref low, TLanes.Load(column) - TLanes.Of(value));
                        TNorm.Add<T, TLanes>(ref high, TLanes.Load(column + TLanes.Count) - TLanes.Of(value));
                    }
                    column += run.Stride;
                }
                low.Store(distances + first);
                high.Store(distances + first + TLanes.Count);
                within |= (ulong)(TLanes.AtMost(low, TLanes.Of(limit)) | TLanes.AtMost(high, TLanes.Of(limit)) << TLanes.Count) << first;
            }
            return within & SetBits.Lowest(run.Rows);
        }

        /// <summary>Four sums at once hide the time that each addition takes.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ulong FourVectors<TLanes, TNorm>(int first)
            where TLanes : struct, ILanes<TLanes, T>
            where TNorm : struct, INorm
        {
            TLanes a = default, b = default, c = default, d = default, most = TLanes.Of(limit);
            T* column = run.Pointer + first, target = distances + first;
            nint stride = run.Stride;
            foreach (T value in point)
            {
                if (!T.IsNaN(value))
                {
                    var own = TLanes.Of(value);
                    TNorm.Add<T, TLanes>(ref a, own - TLanes.Load(column));
                    TNorm.Add<T, TLanes>(ref b, own - TLanes.Load(column + TLanes.Count));
                    TNorm.Add<T, TLanes>(ref c, own - TLanes.Load(column + 2 * TLanes.Count));
                    TNorm.Add<T, TLanes>(ref d, own - TLanes.Load(column + 3 * TLanes.Count));
                }
                column += stride;
            }
            a.Store(target);
            b.Store(target + TLanes.Count);
            c.Store(target + 2 * TLanes.Count);
            d.Store(target + 3 * TLanes.Count);
            return Simd.AtMost<T, TLanes>(a, b, c, d, most);
        }
    }
}

/// <summary>A value for each point of a run. It lives on the stack.</summary>
[InlineArray(PartialDistance.RunLength)]
internal struct RunValues<T>
{
    private T first;
}

using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// Compares chosen points of one run of 64 floats with all of another. Both are loaded whole, so the caller masks what lies past them.
/// </summary>
internal static unsafe class LeafPair
{
    private const int Size = PartialDistance.RunLength;

    /// <summary>
    /// For the chosen points of <paramref name="other"/>, writes those of <paramref name="own"/> that are within the limit, and returns the
    /// points that have any. A point that is too far from <paramref name="box"/>, which holds the latter, is not compared.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Screen(
        in Columns<float> own, ReadOnlySpan<float> box, float* other, nint otherStride, ulong chosen, Norm norm, float limit, ulong* near
    )
    {
        Debug.Assert(own.Rows is > 0 and <= Size && own.Stride >= Size, "The own run is padded to a whole one.");
        Debug.Assert(otherStride >= Size, "The other's table is padded too, since a run is longer than the arena's overrun.");
        fixed (float* bounds = box[..(2 * own.Count)])
            return Simd.Run<float, ulong, Kernel>(norm, new(own, bounds, other, otherStride, chosen, limit, near));
    }

    private readonly struct Kernel(Columns<float> own, float* box, float* other, nint otherStride, ulong chosen, float limit, ulong* near)
        : INormKernel<float, ulong>
    {
        public ulong Run<TLanes, TNorm>()
            where TLanes : struct, ILanes<TLanes, float>
            where TNorm : struct, INorm
        {
            ulong touched = 0, present = SetBits.Lowest(own.Rows);
            var most = TLanes.Of(limit);
            nint stride = own.Stride, theirStride = otherStride;
            float* ownEnd = own.Pointer + own.Count * stride;

            // Two points at a time share each load. An odd one out is taken twice.
            for (ulong left = chosen & NearBox<TLanes, TNorm>(); left != 0;)
            {
                nint first = BitOperations.TrailingZeroCount(left);
                left &= left - 1;
                nint next = BitOperations.TrailingZeroCount(left | 1UL << 63), second = left == 0 ? first : next;
                left &= left - 1;
                ulong ofFirst = 0, ofSecond = 0;
                for (int lane = 0; lane < Size; lane += 4 * TLanes.Count)
                {
                    TLanes a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
                    for (float* values = own.Pointer + lane, theirs = other; values < ownEnd; values += stride, theirs += theirStride)
                    {
                        TLanes a = TLanes.Of(theirs[first]), b = TLanes.Of(theirs[second]);
                        AddBoth<TLanes, TNorm>(TLanes.Load(values), a, b, ref a0, ref b0);
                        AddBoth<TLanes, TNorm>(TLanes.Load(values + TLanes.Count), a, b, ref a1, ref b1);
                        AddBoth<TLanes, TNorm>(TLanes.Load(values + 2 * TLanes.Count), a, b, ref a2, ref b2);
                        AddBoth<TLanes, TNorm>(TLanes.Load(values + 3 * TLanes.Count), a, b, ref a3, ref b3);
                    }
                    ofFirst |= Simd.AtMost<float, TLanes>(a0, a1, a2, a3, most) << lane;
                    ofSecond |= Simd.AtMost<float, TLanes>(b0, b1, b2, b3, most) << lane;
                }
                touched |= ((near[first] = ofFirst & present) == 0 ? 0 : 1UL) << (int)first;
                touched |= ((near[second] = ofSecond & present) == 0 ? 0 : 1UL) << (int)second;
            }
            return touched;
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private ulong NearBox<TLanes, TNorm>()
            where TLanes : struct, ILanes<TLanes, float>
            where TNorm : struct, INorm
        {
            ulong found = 0;
            for (int lane = 0; lane < Size; lane += 4 * TLanes.Count)
            {
                TLanes a = default, b = default, c = default, d = default;
                float* values = other + lane;
                for (nint column = 0, columns = own.Count; column < columns; column++, values += otherStride)
                {
                    TLanes low = TLanes.Of(box[column]), high = TLanes.Of(-box[columns + column]);
                    AddSeparation<TLanes, TNorm>(ref a, TLanes.Load(values), low, high);
                    AddSeparation<TLanes, TNorm>(ref b, TLanes.Load(values + TLanes.Count), low, high);
                    AddSeparation<TLanes, TNorm>(ref c, TLanes.Load(values + 2 * TLanes.Count), low, high);
                    AddSeparation<TLanes, TNorm>(ref d, TLanes.Load(values + 3 * TLanes.Count), low, high);
                }
                found |= Simd.AtMost<float, TLanes>(a, b, c, d, TLanes.Of(limit)) << lane;
            }
            return found;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddBoth<TLanes, TNorm>(TLanes values, TLanes first, TLanes second, ref TLanes toFirst, ref TLanes toSecond)
            where TLanes : struct, ILanes<TLanes, float>
            where TNorm : struct, INorm
        {
            TNorm.Add<float, TLanes>(ref toFirst, values - first);
            TNorm.Add<float, TLanes>(ref toSecond, values - second);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddSeparation<TLanes, TNorm>(ref TLanes reduced, TLanes values, TLanes low, TLanes high)
            where TLanes : struct, ILanes<TLanes, float>
            where TNorm : struct, INorm => TNorm.Add<float, TLanes>(ref reduced, values - TLanes.Min(TLanes.Max(values, low), high));
    }
}

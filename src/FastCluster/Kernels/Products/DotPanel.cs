using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>The shape of every <see cref="DotPanel{T}"/>, and what is done with a row's scores.</summary>
internal static unsafe class DotPanel
{
    /// <summary>The rows that are scored at once.</summary>
    public const int Rows = 6;

    /// <summary>The points in a strip. A strip holds their half squared lengths, and then their values, column after column.</summary>
    public const int StripPoints = 64;

    /// <summary>The fewest rows that hold these in whole sets.</summary>
    public static int WholeSets(int rows) => (rows + Rows - 1) / Rows * Rows;

    /// <summary>A bit for each of a strip's scores that is at most its own limit plus <paramref name="addend"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong AtMost(float* scores, float* limits, float addend) => Simd.Run<float, ulong, AtMostKernel>(new(scores, limits, addend));

    /// <summary>The least of a strip's scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Least<T>(Buffer<T> scores)
        where T : unmanaged, IFloatingPointIeee754<T> => CenterStrips<T>.LeastBut(scores.Slice(0, StripPoints).Pointer, StripPoints, skipped: -1);

    /// <summary>The point with the least score, or −1 if another's is within <paramref name="tolerance"/> of that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ClearWinner(Buffer<float> scores, float tolerance)
    {
        Debug.Assert(scores.Length > 0 && scores.Length % StripPoints == 0, "The scores are whole strips.");
        return Simd.Run<float, int, WinnerKernel>(new(scores, tolerance));
    }

    private readonly struct WinnerKernel(Buffer<float> scores, float tolerance) : IKernel<float, int>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, float>
        {
            float* first = scores.Pointer;
            TLanes low = TLanes.Load(first), high = TLanes.Load(first + TLanes.Count);
            for (int at = 2 * TLanes.Count; at < scores.Length; at += 2 * TLanes.Count)
                (low, high) = (TLanes.Min(low, TLanes.Load(first + at)), TLanes.Min(high, TLanes.Load(first + at + TLanes.Count)));
            var limit = TLanes.Of(TLanes.Least(TLanes.Min(low, high)) + tolerance);

            (int near, int winner) = (0, 0);
            for (int strip = 0; strip < scores.Length; strip += StripPoints)
            {
                ulong bits = 0;
                for (int lane = 0; lane < StripPoints; lane += TLanes.Count)
                    bits |= (ulong)TLanes.AtMost(TLanes.Load(first + strip + lane), limit) << lane;
                near += BitOperations.PopCount(bits);
                winner += BitOperations.PopCount(bits) * (strip + BitOperations.TrailingZeroCount(bits));
            }
            return near == 1 ? winner : -1;
        }
    }

    private readonly struct AtMostKernel(float* scores, float* limits, float addend) : IKernel<float, ulong>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Run<TLanes>()
            where TLanes : struct, ILanes<TLanes, float>
        {
            (ulong bits, TLanes more) = (0, TLanes.Of(addend));
            for (int lane = 0; lane < StripPoints; lane += TLanes.Count)
                bits |= (ulong)TLanes.AtMost(TLanes.Load(scores + lane), TLanes.Load(limits + lane) + more) << lane;
            return bits;
        }
    }
}

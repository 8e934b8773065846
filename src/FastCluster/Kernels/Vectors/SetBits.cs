using System.Runtime.Intrinsics;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Enumerates the positions of a mask's set bits, lowest first.</summary>
internal struct SetBits(ulong bits)
{
    public int Current { get; private set; }

    /// <summary>The mask of the lowest 1 to 64 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Lowest(int count) => ulong.MaxValue >> (64 - count);

    /// <summary>The mask of from 1 to 64 flags.</summary>
    public static unsafe ulong Of(Buffer<bool> flags)
    {
        Debug.Assert(flags.Length is > 0 and <= 64, "One mask covers the flags.");
        var clear = Vector512.Equals(Vector512.Load((byte*)flags.Pointer), Vector512<byte>.Zero);
        return ~clear.ExtractMostSignificantBits() & Lowest(flags.Length);
    }

    public readonly SetBits GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (bits == 0)
            return false;
        Current = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return true;
    }
}

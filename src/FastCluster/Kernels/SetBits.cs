using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>Enumerates the positions of a mask's set bits, lowest first.</summary>
internal struct SetBits(ulong bits)
{
    public int Current { get; private set; }

    /// <summary>The mask of from 1 to 64 flags.</summary>
    public static unsafe ulong Of(Buffer<bool> flags)
    {
        var clear = Vector512.Equals(Vector512.Load((byte*)flags.Pointer), Vector512<byte>.Zero);
        return ~clear.ExtractMostSignificantBits() & ulong.MaxValue >> 64 - flags.Length;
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

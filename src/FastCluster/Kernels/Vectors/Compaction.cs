using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FastCluster.Data;

namespace FastCluster.Kernels;

internal static unsafe class Compaction
{
    /// <summary>
    /// Copies the four- or eight-byte values of a run whose bits are set to <paramref name="target"/>, from <paramref name="at"/> on, and may
    /// overwrite a vector's worth after them. The run must be arena memory or <see cref="RunValues{T}"/>, which can be loaded whole.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Append<T>(ReadOnlySpan<T> run, ulong chosen, Buffer<T> target, int at)
        where T : unmanaged
    {
        Debug.Assert(sizeof(T) is 4 or 8 && 64 - BitOperations.LeadingZeroCount(chosen) <= run.Length, "The chosen values are in the run.");
        T* from = (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(run)), to = target.Slice(at, BitOperations.PopCount(chosen)).Pointer;
        if (!Avx512F.IsSupported)
        {
            foreach (int index in new SetBits(chosen))
                *to++ = from[index];
            return;
        }
        for (int lanes = 64 / sizeof(T); chosen != 0; chosen >>= lanes, from += lanes)
        {
            uint bits = (uint)chosen & (1u << lanes) - 1;
            var laneBits = Vector512.Create(Tile.BitOfLane<T>());
            Avx512F.Compress(default, Vector512.Equals(Vector512.Create(bits) & laneBits, laneBits), Vector512.Load((uint*)from)).Store((uint*)to);
            to += BitOperations.PopCount(bits);
        }
    }
}

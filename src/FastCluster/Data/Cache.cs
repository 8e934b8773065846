using System.Runtime.Intrinsics.X86;

namespace FastCluster.Data;

internal static unsafe class Cache
{
    private const int LineBytes = 64;

    /// <summary>Asks for values that will soon be read, where the processor could not foresee that. Any address is safe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<T>(T* values, int count)
        where T : unmanaged
    {
        if (!Sse.IsSupported)
            return;
        Sse.Prefetch1(values);
        for (nint offset = LineBytes; offset < count * sizeof(T); offset += LineBytes)
            Sse.Prefetch1((byte*)values + offset);
    }
}

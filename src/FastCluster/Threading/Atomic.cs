using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastCluster.Threading;

internal static class Atomic
{
    /// <summary>Lowers a value that other threads may be lowering too, and returns what it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Lower<T>(ref T target, T value)
        where T : unmanaged, INumber<T>
    {
        T seen = target;
        while (value < seen && Interlocked.CompareExchange(ref target, value, seen) is var found && found != seen)
            seen = found;
        return seen;
    }
}

namespace FastCluster.Threading;

internal static class Atomic
{
    /// <summary>
    /// Lowers a value that other threads may be lowering too, and returns what it was: the priority update of Shun et al. (2013). The value
    /// only falls, so a stale read is too high, and costs just a failed compare-and-swap.
    /// </summary>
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

namespace FastCluster.Collections;

internal static class PrefixSum
{
    /// <summary>Turns counts into the offsets at which they start. The last entry is spare, and gets the total, which is returned.</summary>
    public static int Exclusive(Span<int> counts)
    {
        int total = 0;
        foreach (ref int count in counts[..^1])
            (count, total) = (total, total + count);
        return counts[^1] = total;
    }
}

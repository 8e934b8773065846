namespace FastCluster.Threading;

/// <summary>
/// Deals a loop's chunks to workers. Each has a contiguous share, the same in every loop, so data that it wrote in one phase is
/// still in its cache in the next; moving a cache line between cores costs more than most phases spend on it. A worker that
/// runs out takes from the far end of another's share (work stealing: Blumofe and Leiserson 1999).
/// </summary>
/// <remarks>
/// Both ends of a share are in one word, so of two workers that race for a chunk, one fails its compare-and-swap and reads again. Shares only
/// shrink during a loop, so a word never returns to an earlier value, and an empty share stays empty. They are dealt while no helper is inside.
/// </remarks>
internal sealed class ChunkShares(int workers)
{
    /// <summary>Words between shares, which keeps each on cache lines of its own.</summary>
    private const int Spacing = 16;

    /// <summary>For each worker, the end of its share in the high half, and its next chunk in the low half.</summary>
    private readonly long[] shares = new long[(workers + 1) * Spacing];

    public void Deal(int chunks)
    {
        for (int worker = 0; worker < workers; worker++)
            ShareOf(worker) = ((long)chunks * (worker + 1) + workers - 1) / workers << 32 | ((long)chunks * worker + workers - 1) / workers;
    }

    /// <summary>The next chunk for a worker, or −1. <paramref name="emptied"/> counts the shares that it has found empty, from 0.</summary>
    public int Take(int worker, ref int emptied)
    {
        while (emptied < workers)
        {
            ref long share = ref ShareOf((worker + emptied) % workers);
            long seen = Volatile.Read(ref share);
            int next = (int)seen, end = (int)(seen >> 32);
            if (next >= end)
                emptied++;
            else if (Interlocked.CompareExchange(ref share, emptied == 0 ? seen + 1 : seen - (1L << 32), seen) == seen)
                return emptied == 0 ? next : end - 1;
        }
        return -1;
    }

    /// <summary>How many chunks nobody has taken yet. It may be stale, which only progress reports see.</summary>
    public int CountLeft()
    {
        int left = 0;
        for (int worker = 0; worker < workers; worker++)
        {
            long share = Volatile.Read(ref ShareOf(worker));
            left += (int)(share >> 32) - (int)share;
        }
        return left;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref long ShareOf(int worker) => ref shares[(worker + 1) * Spacing];
}

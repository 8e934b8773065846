using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>A row and its reduced distance from a query. A search among an index's own points keeps a position in place of the row.</summary>
internal readonly record struct Candidate<T>(int Row, T Distance);

/// <summary>Collects the nearest points in a heap with the farthest on top. Of equally distant ones, the first found stays.</summary>
internal ref struct NearestPoints<T>(Span<Candidate<T>> heap) : IPointCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Span<Candidate<T>> heap = heap;
    private int count;

    public T Limit { get; private set; } = heap.IsEmpty ? T.NegativeOne : T.PositiveInfinity;

    public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
    {
        foreach (int point in new SetBits(found))
        {
            if (distances[point] <= Limit)
                Add(new(blocks.Rows[start + point], distances[point]));
        }
    }

    /// <summary>Takes a candidate that is within <see cref="Limit"/>.</summary>
    public void Add(Candidate<T> candidate)
    {
        if (count < heap.Length)
        {
            int at = count++;
            for (; at > 0 && heap[(at - 1) / 2].Distance < candidate.Distance; at = (at - 1) / 2)
                heap[at] = heap[(at - 1) / 2];
            heap[at] = candidate;
        }
        else
        {
            ReplaceTop(heap, candidate);
        }
        // Leaving out ties is what ends a search among duplicates at once.
        if (count == heap.Length)
            Limit = T.BitDecrement(heap[0].Distance);
    }

    /// <summary>Ends the search, and returns what was found, nearest first.</summary>
    public readonly Span<Candidate<T>> Sorted()
    {
        for (int last = count - 1; last > 0; last--)
        {
            var farthest = heap[0];
            ReplaceTop(heap[..last], heap[last]);
            heap[last] = farthest;
        }
        return heap[..count];
    }

    /// <summary>Drops the farthest of a heap, and lets the candidate sink from its place.</summary>
    public static void ReplaceTop(Span<Candidate<T>> heap, Candidate<T> candidate)
    {
        int at = 0;
        for (int child; at < heap.Length / 2; at = child)
        {
            child = 2 * at + 1;
            child += child + 1 < heap.Length && heap[child + 1].Distance > heap[child].Distance ? 1 : 0;
            if (heap[child].Distance <= candidate.Distance)
                break;
            heap[at] = heap[child];
        }
        heap[at] = candidate;
    }
}

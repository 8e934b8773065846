using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Sorts edges by distance: in parallel by its leading bits, and then the few that share those by the rest.</summary>
internal static class EdgeOrder
{
    private const int KeyBits = 31;

    public static void Sort(Buffer<TreeEdge> edges, Buffer<TreeEdge> sorted, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var (least, most) = PositiveBits(edges);
        int shift = Math.Max(0, 64 - BitOperations.LeadingZeroCount((ulong)(most - least)) - KeyBits);
        var items = scheduler.Scratch.Rent<ulong>(edges.Length);
        scheduler.For(edges.Length, Scheduler.LightGrain, (Edges: edges, Items: items, Least: least, Shift: shift), static (ref job, chunk) =>
        {
            for (int edge = chunk.Start; edge < chunk.End; edge++)
                job.Items[edge] = (ulong)Math.Max(BitsOf(job.Edges[edge]) - job.Least, 0) >> job.Shift << 32 | (uint)edge;
        });
        using (scheduler.Scratch.Open())
            RadixSort.Sort(items, scheduler.Scratch.Rent<ulong>(items.Length), lowBit: 32, KeyBits, scheduler);
        scheduler.For(edges.Length, Scheduler.LightGrain, (Edges: edges, Items: items, Sorted: sorted), static (ref job, chunk) =>
        {
            for (int rank = chunk.Start; rank < chunk.End; rank++)
                job.Sorted[rank] = job.Edges[(int)job.Items[rank]];
        });
        FinishRuns(items, sorted);
    }

    /// <summary>Doubles that are not negative sort as their bits do.</summary>
    private static long BitsOf(in TreeEdge edge) => BitConverter.DoubleToInt64Bits(edge.Distance);

    /// <summary>Zero is left out, since its bits are far from any other distance's.</summary>
    private static (long Least, long Most) PositiveBits(Buffer<TreeEdge> edges)
    {
        (ulong leastLessOne, long most) = (ulong.MaxValue, 0);
        foreach (var edge in edges)
            (leastLessOne, most) = (Math.Min(leastLessOne, (ulong)BitsOf(edge) - 1), Math.Max(most, BitsOf(edge)));
        return ((long)(leastLessOne + 1), most);
    }

    private static void FinishRuns(Buffer<ulong> items, Buffer<TreeEdge> sorted)
    {
        for (int rank = 1; rank < sorted.Length; rank++)
        {
            if (sorted[rank].Distance >= sorted[rank - 1].Distance)
                continue;
            int start = rank - 1;
            while (start > 0 && items[start - 1] >> 32 == items[rank] >> 32)
                start--;
            while (rank + 1 < sorted.Length && items[rank + 1] >> 32 == items[start] >> 32)
                rank++;
            sorted.Span[start..(rank + 1)].Sort(static (first, second) => first.Distance.CompareTo(second.Distance));
        }
    }
}

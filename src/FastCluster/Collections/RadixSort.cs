using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Collections;

/// <summary>
/// A stable, parallel sort of 64-bit items by a range of their bits. Each chunk is first ordered by the top digit; then each
/// bucket is collected from the chunks and sorted within one core's cache. Items cross between cores once, in runs.
/// </summary>
internal readonly unsafe struct RadixSort
{
    private const int MaxDigitBits = 11;
    private const int MaxChunks = 256;

    /// <summary>The top digit aims at buckets of this many items, supposing that most of its values occur.</summary>
    private const int BucketItems = 1024;
    private const int MaxInsertionItems = 48;

    private readonly Buffer<ulong> items, spare;
    private readonly Columns<int> chunkStarts;
    private readonly Buffer<int> bucketStarts;
    private readonly int lowBit, topShift;

    private RadixSort(Buffer<ulong> items, Buffer<ulong> spare, int lowBit, int bits, int chunks, Arena arena)
    {
        int topBits = Math.Min(bits, Math.Clamp(BitOperations.Log2((uint)(items.Length / BucketItems)), 1, MaxDigitBits));
        (this.items, this.spare, this.lowBit, topShift) = (items, spare, lowBit, lowBit + bits - topBits);
        chunkStarts = arena.RentColumns<int>((1 << topBits) + 1, chunks);
        bucketStarts = arena.Rent<int>(chunkStarts.Rows);
    }

    /// <summary>Sorts <paramref name="items"/>, which have no bit set above the range, with the help of <paramref name="spare"/>.</summary>
    public static void Sort(Buffer<ulong> items, Buffer<ulong> spare, int lowBit, int bits, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        int grain = Math.Max(Scheduler.LightGrain, items.Length / MaxChunks + 1);
        var sort = new RadixSort(items, spare, lowBit, bits, Scheduler.ChunkCount(items.Length, grain), scheduler.Scratch);
        scheduler.For(items.Length, grain, sort, static (ref sort, chunk) => sort.OrderByTopDigit(chunk));
        sort.bucketStarts.Span.Clear();
        for (int chunk = 0; chunk < sort.chunkStarts.Count; chunk++)
        {
            for (int bucket = 0; bucket < sort.bucketStarts.Length; bucket++)
                sort.bucketStarts[bucket] += sort.chunkStarts[bucket, chunk] - chunk * grain;
        }
        // Work is dealt by position and not by bucket, so that each core sorts the part that it will go on to use.
        scheduler.For(items.Length, grain / 4, sort, static (ref sort, chunk) => sort.SortBucketsStartingIn(chunk));
    }

    private void OrderByTopDigit(Chunk chunk)
    {
        var starts = chunkStarts.Column(chunk.Index);
        var ordered = chunk.Scratch.Rent<ulong>(chunk.Length);
        Pass(items.Slice(chunk.Start, chunk.Length), ordered, topShift, starts.Slice(1, starts.Length - 1));
        ordered.Span.CopyTo(spare.Slice(chunk.Start, chunk.Length));
        starts[0] = 0;
        foreach (ref int start in starts)
            start += chunk.Start;
    }

    private void SortBucketsStartingIn(Chunk chunk)
    {
        for (int bucket = 0; bucketStarts[bucket] < chunk.End; bucket++)
        {
            int start = bucketStarts[bucket], count = bucketStarts[bucket + 1] - start;
            if (start < chunk.Start || count == 0)
                continue;
            using var scope = chunk.Scratch.Open();
            int bits = topShift - lowBit, widest = Math.Min(BitOperations.Log2((uint)count), MaxDigitBits);
            int passes = count <= MaxInsertionItems ? 0 : (bits + widest - 1) / widest;
            Buffer<ulong> target = items.Slice(start, count), other = chunk.Scratch.Rent<ulong>(passes > 0 ? count : 0);
            var (from, to) = passes % 2 == 0 ? (target, other) : (other, target);
            Collect(bucket, from);
            if (count <= MaxInsertionItems)
                InsertionSort(target);
            for (int pass = 0, digitBits = passes == 0 ? 0 : (bits + passes - 1) / passes; pass < passes; pass++, (from, to) = (to, from))
                Pass(from, to, lowBit + pass * digitBits, chunk.Scratch.Rent<int>(1 << digitBits));
        }
    }

    private void Collect(int bucket, Span<ulong> target)
    {
        for (int chunk = 0; chunk < chunkStarts.Count; chunk++)
        {
            int start = chunkStarts[bucket, chunk], count = chunkStarts[bucket + 1, chunk] - start;
            spare.Slice(start, count).Span.CopyTo(target);
            target = target[count..];
        }
    }

    private void InsertionSort(Span<ulong> few)
    {
        for (int next = 1, at; next < few.Length; next++)
        {
            ulong item = few[next];
            for (at = next; at > 0 && few[at - 1] >> lowBit > item >> lowBit; at--)
                few[at] = few[at - 1];
            few[at] = item;
        }
    }

    /// <summary>A counting sort by one digit, which leaves in <paramref name="ends"/> where each of its values ends.</summary>
    private static void Pass(Buffer<ulong> from, Buffer<ulong> to, int shift, Buffer<int> ends)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(to.Length, from.Length);
        Debug.Assert(BitOperations.IsPow2(ends.Length), "A digit is cut out with a mask.");
        Debug.Assert(from.Pointer != to.Pointer, "Items are written while others are still to be read.");
        ends.Span.Clear();
        int* next = ends.Pointer;
        ulong* target = to.Pointer;
        ulong mask = (ulong)ends.Length - 1;
        foreach (ulong item in from)
            next[item >> shift & mask]++;
        for (int digit = 0, total = 0; digit < ends.Length; digit++)
            (next[digit], total) = (total, total + next[digit]);
        foreach (ulong item in from)
            target[next[item >> shift & mask]++] = item;
    }
}

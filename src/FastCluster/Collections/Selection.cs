using System.Runtime.InteropServices;

namespace FastCluster.Collections;

/// <summary>Quickselect over items that hold a key above a row number, which makes them distinct.</summary>
internal static unsafe class Selection
{
    /// <summary>An item that sorts as <paramref name="key"/> does, with NaN last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Item(float key, int row)
    {
        int bits = BitConverter.SingleToInt32Bits(key);
        uint ordered = float.IsNaN(key) ? uint.MaxValue : (uint)(bits ^ (bits >> 31 | int.MinValue));
        return (ulong)ordered << 32 | (uint)row;
    }

    /// <summary>Moves the <paramref name="count"/> smallest items to the front, in no order.</summary>
    public static void SmallestFirst(Span<ulong> items, int count)
    {
        uint random = (uint)items.Length;
        while (count > 0 && count < items.Length)
        {
            ulong a = Pick(items, ref random), b = Pick(items, ref random), c = Pick(items, ref random);
            ulong low = Math.Min(a, b), high = Math.Max(a, b);
            // Of three samples, the one whose rank is likeliest to fall just past the cut leaves the least to do.
            ulong pivot =
                count < items.Length / 4 ? Math.Min(low, c)
                : count > items.Length - items.Length / 4 ? Math.Max(high, c) - 1
                : Math.Max(low, Math.Min(high, c));
            int front = Partition(items, pivot);
            if (count < front)
            {
                items = items[..front];
            }
            else
            {
                items = items[front..];
                count -= front;
            }
        }
    }

    /// <summary>The same for reduced distances, which may tie. Returns the greatest of those that it moved.</summary>
    public static double KeepSmallest(Span<double> distances, int count)
    {
        // Doubles that are not negative sort as their bits do.
        var items = MemoryMarshal.Cast<double, ulong>(distances);
        for (uint random = (uint)items.Length; ;)
        {
            ulong pivot = Pick(items, ref random);
            int front = Partition(items, pivot);
            if (count > front)
            {
                items = items[front..];
                count -= front;
                continue;
            }
            int below = pivot == 0 ? 0 : Partition(items[..front], pivot - 1);
            if (count > below)
                return BitConverter.UInt64BitsToDouble(pivot);
            items = items[..below];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Pick(Span<ulong> items, ref uint random)
    {
        random = random * 747_796_405 + 2_891_336_453;
        return items[(int)((ulong)random * (uint)items.Length >> 32)];
    }

    /// <summary>Swaps on every step and advances by the comparison, because a branch here would be mispredicted half the time.</summary>
    private static int Partition(Span<ulong> items, ulong pivot)
    {
        fixed (ulong* first = items)
        {
            nint front = 0;
            for (ulong* at = first, end = first + items.Length; at < end; at++)
            {
                ulong item = *at;
                *at = first[front];
                first[front] = item;
                front += item <= pivot ? 1 : 0;
            }
            return (int)front;
        }
    }
}

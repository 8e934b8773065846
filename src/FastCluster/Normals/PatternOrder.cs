using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Normals;

internal static class PatternOrder
{
    /// <summary>The positions of the points in an order in which those that lack the same columns come together.</summary>
    public static Buffer<int> Of<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var order = scheduler.Scratch.Rent<int>(points.Rows);
        using var scope = scheduler.Scratch.Open();
        var mask = MissingMask.Scan(points, scheduler.Scratch);
        var items = scheduler.Scratch.Rent<ulong>(order.Length);
        for (int row = 0; row < items.Length; row++)
            items[row] = mask.HashOf(row) >> 32 << 32 | (uint)row;
        RadixSort.Sort(items, scheduler.Scratch.Rent<ulong>(items.Length), lowBit: 32, bits: 32, scheduler);
        for (int at = 0; at < items.Length; at++)
            order[at] = (int)items[at];
        return order;
    }
}

using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Normals;

/// <summary>The rows that EM learns from, none of them blank, with those that lack the same columns side by side.</summary>
/// <param name="Points">The rows.</param>
/// <param name="Weights">One for each, or nothing.</param>
/// <param name="Origins">The row that each came from; empty if they are those rows, in order.</param>
/// <param name="HasGaps">Whether any may lack a value.</param>
internal readonly record struct EmRows<T>(Columns<T> Points, Buffer<double> Weights, Buffer<int> Origins, bool HasGaps)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public double TotalWeight { get; } = Weights.IsEmpty ? Points.Rows : TensorPrimitives.Sum<double>(Weights);

    /// <summary>The listed rows, or all if the list is empty.</summary>
    public static EmRows<T> Of(Columns<T> points, Buffer<double> weights, Buffer<int> rows, bool hasGaps, Scheduler scheduler)
    {
        if (hasGaps)
        {
            var order = PatternOrder(rows.IsEmpty ? points : scheduler.Gather(points, rows), scheduler);
            rows = rows.IsEmpty ? order : rows.Gather(order, scheduler.Scratch);
        }
        return rows.IsEmpty
            ? new(points, weights, rows, hasGaps)
            : new(scheduler.Gather(points, rows), weights.Gather(rows, scheduler.Scratch), rows, hasGaps);
    }

    public int OriginOf(int point) => Origins.IsEmpty ? point : Origins[point];

    /// <summary>The positions of the points in an order in which those that lack the same columns come together.</summary>
    private static Buffer<int> PatternOrder(Columns<T> points, Scheduler scheduler)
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

using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>The one simple fill: each gap gets a value that stands for its column, such as the mean or the mode.</summary>
internal static class SimpleFill
{
    public static void Fill<T>(Span<T> row, ReadOnlySpan<double> byColumn)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int column = 0; column < row.Length; column++)
            row[column] = T.IsNaN(row[column]) ? T.CreateTruncating(byColumn[column]) : row[column];
    }

    /// <summary>The same for every row of a table, in place.</summary>
    public static void Fill<T>(Columns<T> rows, Buffer<double> byColumn, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        scheduler.For(rows.Rows, Scheduler.LightGrain, (Rows: rows, ByColumn: byColumn), static (ref job, chunk) =>
        {
            for (int column = 0; column < job.Rows.Count; column++)
                job.Rows[column][chunk.Start..chunk.End].Replace(T.NaN, T.CreateTruncating(job.ByColumn[column]));
        });

    /// <summary>The mean of each column's known values.</summary>
    public static Buffer<double> Means<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (summaries, means) = (ColumnSummaries.Of(points, scheduler), scheduler.Scratch.Rent<double>(points.Count));
        for (int column = 0; column < means.Length; column++)
            means[column] = summaries[column].Mean;
        return means;
    }

    /// <summary>Each column's commonest value; of several, the smallest. The weights may be empty.</summary>
    public static Buffer<double> Modes<T>(Columns<T> points, Buffer<double> weights, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var modes = scheduler.Scratch.Rent<double>(points.Count);
        scheduler.For(points.Count, 1, (Points: points, Weights: weights, Modes: modes, scheduler.Cancellation), static (ref job, chunk) =>
        {
            ReadOnlySpan<T> values = job.Points[chunk.Index];
            var table = new HashSlots(values.Length);
            var slots = chunk.Scratch.Rent(table.Count, (Value: T.Zero, Count: 0.0));
            var best = (Value: T.Zero, Count: 0.0);
            for (int row = 0; row < values.Length; row++)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                var (value, weight) = (values[row], job.Weights.IsEmpty ? 1 : job.Weights[row]);
                if (T.IsNaN(value) || weight == 0)
                    continue;
                int slot = table.First((uint)value.GetHashCode() * 0x9E3779B97F4A7C15);
                while (slots[slot].Count > 0 && slots[slot].Value != value)
                    slot = table.Next(slot);
                double count = slots[slot].Count + weight;
                slots[slot] = (value, count);
                best = count > best.Count || count == best.Count && value < best.Value ? (value, count) : best;
            }
            job.Modes[chunk.Index] = double.CreateTruncating(best.Value);
        });
        return modes;
    }
}

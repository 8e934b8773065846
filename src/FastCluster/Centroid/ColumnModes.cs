using System.Numerics;
using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

internal static class ColumnModes
{
    /// <summary>Each column's commonest value; of several, the smallest.</summary>
    public static Buffer<double> Of<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var modes = scheduler.Scratch.Rent<double>(points.Count);
        scheduler.For(points.Count, 1, (Points: points, Modes: modes, scheduler.Cancellation), static (ref job, chunk) =>
        {
            ReadOnlySpan<T> values = job.Points[chunk.Index];
            var table = new HashSlots(values.Length);
            var slots = chunk.Scratch.Rent(table.Count, (Value: T.Zero, Count: 0));
            var best = (Value: T.Zero, Count: 0);
            foreach (T value in values)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                if (T.IsNaN(value))
                    continue;
                int slot = table.First((uint)value.GetHashCode() * 0x9E3779B97F4A7C15);
                while (slots[slot].Count > 0 && slots[slot].Value != value)
                    slot = table.Next(slot);
                var seen = slots[slot] = (value, slots[slot].Count + 1);
                best = seen.Item2 > best.Count || seen.Item2 == best.Count && value < best.Value ? seen : best;
            }
            job.Modes[chunk.Index] = double.CreateTruncating(best.Value);
        });
        return modes;
    }
}

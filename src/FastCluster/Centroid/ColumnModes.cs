using System.Numerics;
using FastCluster.Data;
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
            int mask = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(values.Length * 3L / 2 + 2, 1 << 30)) - 1;
            var slots = chunk.Scratch.Rent(mask + 1, (Value: T.Zero, Count: 0));
            var best = (Value: T.Zero, Count: 0);
            foreach (T value in values)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                if (T.IsNaN(value))
                    continue;
                int slot = (int)((uint)value.GetHashCode() * 0x9E3779B97F4A7C15 >> 33) & mask;
                while (slots[slot].Count > 0 && slots[slot].Value != value)
                    slot = slot + 1 & mask;
                var seen = slots[slot] = (value, slots[slot].Count + 1);
                best = seen.Item2 > best.Count || seen.Item2 == best.Count && value < best.Value ? seen : best;
            }
            job.Modes[chunk.Index] = double.CreateTruncating(best.Value);
        });
        return modes;
    }
}

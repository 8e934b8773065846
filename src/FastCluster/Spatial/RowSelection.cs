using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Lists of row numbers, in ascending order, to build an index over.</summary>
internal static class RowSelection
{
    private const int Grain = 4096;

    public static Buffer<int> All(int rows, Arena arena)
    {
        var all = arena.Rent<int>(rows);
        for (int row = 0; row < rows; row++)
            all[row] = row;
        return all;
    }

    /// <summary>The rows that lack from <paramref name="least"/> to <paramref name="most"/> values.</summary>
    public static Buffer<int> Lacking(MissingMask mask, int rows, int least, int most, Scheduler scheduler) =>
        Where(rows, (Mask: mask, Least: least, Most: most), scheduler, static (in job, row) =>
            job.Mask.MissingIn(row) is var missing && missing >= job.Least & missing <= job.Most
        );

    /// <summary>The same for rows that have no mask, or have been filled since.</summary>
    public static Buffer<int> Lacking<T>(Columns<T> points, int least, int most, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Collect(points.Rows, (Points: points, Least: least, Most: most), scheduler, static (in job, chunk, selected) =>
        {
            Span<int> missing = chunk.Scratch.Rent(chunk.Length, 0);
            for (int column = 0; column < job.Points.Count; column++)
            {
                ReadOnlySpan<T> values = job.Points[column][chunk.Start..chunk.End];
                for (int row = TensorPrimitives.IsNaNAny(values) ? 0 : missing.Length; row < missing.Length; row++)
                    missing[row] += T.IsNaN(values[row]) ? 1 : 0;
            }
            int count = 0;
            for (int row = 0; row < missing.Length; row++)
            {
                selected[count] = chunk.Start + row;
                count += missing[row] >= job.Least & missing[row] <= job.Most ? 1 : 0;
            }
            return count;
        });

    public static int CountComplete<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        return Lacking(points, 0, 0, scheduler).Length;
    }

    public static Buffer<int> Where<TState>(int rows, TState state, Scheduler scheduler, RowTest<TState> test) =>
        Collect(rows, (State: state, Test: test), scheduler, static (in job, chunk, selected) =>
        {
            int count = 0;
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                selected[count] = row;
                count += job.Test(job.State, row) ? 1 : 0;
            }
            return count;
        });

    private static Buffer<int> Collect<TState>(int rows, TState state, Scheduler scheduler, ChunkSelection<TState> select)
    {
        var selected = scheduler.Scratch.Rent<int>(rows);
        using var scope = scheduler.Scratch.Open();
        var counts = scheduler.Scratch.Rent<int>(Scheduler.ChunkCount(rows, Grain));
        scheduler.For(rows, Grain, (State: state, Select: select, Selected: selected, Counts: counts), static (ref job, chunk) =>
            job.Counts[chunk.Index] = job.Select(job.State, chunk, job.Selected.Slice(chunk.Start, chunk.Length))
        );
        int total = 0;
        for (int chunk = 0; chunk < counts.Length; total += counts[chunk++])
            selected.Slice(chunk * Grain, counts[chunk]).Span.CopyTo(selected.Span[total..]);
        return selected.Slice(0, total);
    }

    /// <summary>Lists those of a chunk's rows that it selects, and returns their number.</summary>
    private delegate int ChunkSelection<TState>(in TState state, Chunk chunk, Span<int> selected);
}

internal delegate bool RowTest<TState>(in TState state, int row);

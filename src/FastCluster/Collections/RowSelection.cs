using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Collections;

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
            Span<T> missing = chunk.Scratch.Rent(chunk.Length, T.Zero);
            for (int column = 0; column < job.Points.Count; column++)
                CountGaps<T>(job.Points[column][chunk.Start..chunk.End], missing);
            return Within<T>(missing, T.CreateTruncating(job.Least), T.CreateTruncating(job.Most), chunk.Start, selected);
        });

    public static Buffer<int> Complete<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> => Lacking(points, 0, 0, scheduler);

    public static int CountComplete<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        return Complete(points, scheduler).Length;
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

    private static void CountGaps<T>(ReadOnlySpan<T> values, Span<T> missing)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int row = 0;
        for (; row <= values.Length - Vector<T>.Count; row += Vector<T>.Count)
            (new Vector<T>(missing[row..]) + (Vector.IsNaN(new Vector<T>(values[row..])) & Vector<T>.One)).CopyTo(missing[row..]);
        for (; row < values.Length; row++)
            missing[row] += T.IsNaN(values[row]) ? T.One : T.Zero;
    }

    /// <summary>Gaps mostly come in runs, so most stretches are taken or passed over whole.</summary>
    private static int Within<T>(ReadOnlySpan<T> missing, T least, T most, int firstRow, Span<int> selected)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = 0, stretch = Vector<int>.Count;
        for (int start = 0; start < missing.Length; start += stretch)
        {
            var own = missing[start..Math.Min(start + stretch, missing.Length)];
            if (own.Length == stretch && own[0] is var first && Vector.EqualsAll(new(own), new Vector<T>(first))
                && Vector.EqualsAll(new(own[^Vector<T>.Count..]), new Vector<T>(first)))
            {
                (Vector<int>.Indices + new Vector<int>(firstRow + start)).CopyTo(selected[count..]);
                count += first >= least & first <= most ? stretch : 0;
                continue;
            }
            for (int at = 0; at < own.Length; at++)
            {
                selected[count] = firstRow + start + at;
                count += own[at] >= least & own[at] <= most ? 1 : 0;
            }
        }
        return count;
    }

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

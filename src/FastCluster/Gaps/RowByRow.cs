using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>Replaces the NaNs among the values of a row.</summary>
internal delegate void RowFill<TState>(in TState state, int row, Span<double> values, ScratchArena arena);

/// <summary>The loop of every fill that looks at one row at a time.</summary>
internal static class RowByRow
{
    private const int Grain = 64;

    /// <summary>
    /// Fills the incomplete rows of <paramref name="known"/>, and writes them to <paramref name="target"/>, which is a copy of it or the
    /// table itself. Blank rows stay blank.
    /// </summary>
    public static void Fill<T, TState>(Columns<T> known, Columns<T> target, TState state, Scheduler scheduler, RowFill<TState> fill)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        var rows = RowSelection.Lacking(known, 1, known.Count - 1, scheduler);
        scheduler.For(rows.Length, Grain, (Known: known, Target: target, Rows: rows, State: state, Fill: fill), static (ref job, chunk) =>
        {
            Span<double> values = chunk.Scratch.Rent<double>(job.Known.Count);
            foreach (int row in job.Rows.Slice(chunk.Start, chunk.Length))
            {
                job.Known.ReadDoubles(row, values);
                job.Fill(job.State, row, values, chunk.Scratch);
                WriteGaps(job.Known, job.Target, row, values);
            }
        });
    }

    /// <summary>Writes those of <paramref name="values"/> that the known row lacks. They are kept finite, and no known value is touched.</summary>
    public static void WriteGaps<T>(in Columns<T> known, in Columns<T> target, int row, ReadOnlySpan<double> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T largest = T.BitDecrement(T.PositiveInfinity);
        for (int column = 0; column < known.Count; column++)
        {
            if (T.IsNaN(known[row, column]))
                target[row, column] = T.Clamp(T.CreateTruncating(values[column]), -largest, largest);
        }
    }
}

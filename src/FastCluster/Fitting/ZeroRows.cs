using FastCluster.Collections;
using FastCluster.Threading;

namespace FastCluster.Fitting;

/// <summary>Rows that have values but no direction, and so no cosine distance from any other.</summary>
internal static class ZeroRows
{
    /// <summary>The input may be the rows or their directions.</summary>
    public static string[] Warnings<T>(in FitInput<T> input, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        var rows = RowSelection.Where(input.Points.Rows, (input.Points, input.Source.Mask), scheduler, static (in job, row) =>
        {
            for (int column = 0; column < job.Points.Count; column++)
            {
                if (T.Abs(job.Points[row, column]) > T.Zero)
                    return false;
            }
            return !job.Mask.IsBlank(row);
        });
        return rows.Length switch
        {
            0 => [],
            1 => [$"Row {rows[0] + 1} is all zeros, and so has no direction. It is noise."],
            _ => [$"{rows.Length:N0} rows, from row {rows[0] + 1} on, are all zeros, and so have no direction. They are noise."],
        };
    }
}

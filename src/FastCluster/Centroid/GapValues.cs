using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>What stands for a gap when a row is compared with a centre. The default has nothing, and gaps are then passed over.</summary>
/// <param name="ByColumn">One value for each column, as in the baselines of AbdAllah and Shimshoni (2018).</param>
/// <param name="ReplacesRow">Whether all the values of an incomplete row are replaced.</param>
internal readonly record struct GapValues(Buffer<double> ByColumn, bool ReplacesRow = false)
{
    public bool IsEmpty => ByColumn.IsEmpty;

    /// <summary>The rows with their gaps filled: a copy, unless there is nothing to do.</summary>
    public Columns<T> Apply<T>(in UsableRows<T> rows, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> => IsEmpty || !rows.HasGaps ? rows.Points : Apply(rows.Points, scheduler);

    public Columns<T> Apply<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var filled = scheduler.Scratch.RentColumns<T>(points.Rows, points.Count);
        scheduler.For(points.Rows, Scheduler.LightGrain / 4, (Self: this, From: points, To: filled), static (ref job, chunk) =>
            job.Self.FillByColumn(job.From.Slice(chunk.Start, chunk.Length), job.To.Slice(chunk.Start, chunk.Length), chunk.Scratch)
        );
        return filled;
    }

    private void FillByColumn<T>(Columns<T> from, Columns<T> to, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<bool> replaced = arena.Rent(from.Rows, false);
        for (int column = 0; ReplacesRow && column < from.Count; column++)
        {
            for (int row = 0; row < replaced.Length; row++)
                replaced[row] |= T.IsNaN(from[row, column]);
        }
        for (int column = 0; column < from.Count; column++)
        {
            T value = T.CreateTruncating(ByColumn[column]);
            for (int row = 0; row < replaced.Length; row++)
                to[row, column] = replaced[row] || T.IsNaN(from[row, column]) ? value : from[row, column];
        }
    }
}

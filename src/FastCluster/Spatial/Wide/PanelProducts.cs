using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Scores any number of rows against a <see cref="DotPanel{T}"/>.</summary>
internal static class PanelProducts
{
    /// <summary>The rows in a chunk of a loop that scores them, which is a whole number of sets.</summary>
    public const int Grain = 16 * DotPanel.Rows;

    /// <summary>Takes the rows one to a column, and returns a column of scores for each.</summary>
    public static Columns<T> Of<T>(this in DotPanel<T> panel, Columns<T> rows, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var scores = arena.RentColumns<T>(panel.Width, DotPanel.WholeSets(rows.Count));
        int whole = rows.Count / DotPanel.Rows * DotPanel.Rows;
        panel.Score(rows.SliceColumns(0, whole), scores);
        if (whole < rows.Count)
        {
            var last = arena.RentPacked<T>(rows.Rows, DotPanel.Rows);
            last.Flat.Clear();
            rows.SliceColumns(whole, rows.Count - whole).CopyTo(last);
            panel.Score(last, scores.SliceColumns(whole, DotPanel.Rows));
        }
        return scores.Slice(0, panel.Count).SliceColumns(0, rows.Count);
    }

    /// <summary>The same on all threads.</summary>
    public static Columns<float> Of(this in DotPanel<float> panel, Columns<float> rows, Scheduler scheduler)
    {
        var scores = scheduler.Scratch.RentPacked<float>(panel.Count, rows.Count);
        scheduler.For(rows.Count, Grain, (Panel: panel, Rows: rows, Scores: scores), static (ref job, chunk) =>
            job.Panel.Of(job.Rows.SliceColumns(chunk.Start, chunk.Length), chunk.Scratch).CopyTo(job.Scores.SliceColumns(chunk.Start, chunk.Length))
        );
        return scores;
    }

    /// <summary>A panel of points that lie one to a column.</summary>
    public static DotPanel<T> PanelOf<T>(Columns<T> points, Arena arena, bool asAxes = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var panel = new DotPanel<T>(points.Count, points.Rows, arena);
        for (int point = 0; point < points.Count; point++)
        {
            if (asAxes)
                panel.SetAxis(point, points[point]);
            else
                panel.Set(point, points[point]);
        }
        return panel;
    }
}

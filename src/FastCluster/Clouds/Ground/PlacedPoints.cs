using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Each point's cell in a <see cref="HeightGrid"/>, and its height. One that is outside has a cell of the border, and no height.</summary>
internal readonly record struct PlacedPoints(Buffer<int> Cells, Buffer<float> Heights)
{
    public static PlacedPoints Of<T>(Columns<T> points, GridFrame frame, HeightGrid grid, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var placed = new PlacedPoints(scheduler.Scratch.Rent<int>(points.Rows), scheduler.Scratch.Rent<float>(points.Rows));
        scheduler.For(points.Rows, Scheduler.LightGrain, (Points: points, Frame: frame, Grid: grid, Placed: placed), static (ref job, chunk) =>
        {
            var (cells, heights) = job.Placed.Slice(chunk);
            job.Frame.Locate(job.Points.Slice(chunk.Start, chunk.Length), job.Grid.CellAt(0, 0), job.Grid.Stride, cells, heights);
        });
        return placed;
    }

    /// <summary>Lowers each cell to its lowest point.</summary>
    public void Lower(HeightGrid grid, Scheduler scheduler) =>
        scheduler.For(Cells.Length, Scheduler.LightGrain, (Self: this, Lowest: grid.Cells), static (ref job, chunk) =>
        {
            var own = job.Self.Slice(chunk);
            Span<float> heights = own.Heights, lowest = job.Lowest;
            ReadOnlySpan<int> cells = own.Cells;
            for (int row = 0; row < cells.Length; row++)
                Atomic.Lower(ref lowest[cells[row]], heights[row]);
        });

    /// <summary>For each cell, whether it has a point between these heights above its own.</summary>
    public Buffer<bool> AnyBetween(HeightGrid grid, float least, float most, Scheduler scheduler)
    {
        var found = scheduler.Scratch.Rent(grid.Cells.Length, false);
        var band = (Middle: (least + most) / 2, HalfWidth: (most - least) / 2);
        scheduler.For(Cells.Length, Scheduler.LightGrain, (Self: this, Levels: grid.Cells, Band: band, Found: found), static (ref job, chunk) =>
        {
            var (own, (middle, halfWidth), marks) = (job.Self.Slice(chunk), job.Band, job.Found);
            ReadOnlySpan<float> heights = own.Heights, levels = job.Levels;
            ReadOnlySpan<int> cells = own.Cells;
            for (int row = 0; row < cells.Length; row++)
            {
                if (!marks[cells[row]] && Math.Abs(heights[row] - levels[cells[row]] - middle) < halfWidth)
                    marks[cells[row]] = true;
            }
        });
        return found;
    }

    private PlacedPoints Slice(Chunk chunk) => new(Cells.Slice(chunk.Start, chunk.Length), Heights.Slice(chunk.Start, chunk.Length));
}

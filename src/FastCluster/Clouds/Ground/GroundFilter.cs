using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>
/// Finds ground that need not be flat, by the simple morphological filter of Pingel, Clarke and McBride (2013). The lowest point in each
/// square metre makes a surface. That is opened by ever larger windows, and a cell that drops faster than a slope would is part of an
/// object. The other cells carry the ground.
/// </summary>
internal static class GroundFilter
{
    /// <summary>In metres: half the width of the largest building.</summary>
    private const double MaxRadius = 18;

    private const double Slope = 0.15;

    /// <summary>Cells are filled in this far from any point. Farther ones, as in the shadow of a wall, take no part.</summary>
    private const int FilledSteps = 3;

    /// <summary>A cell is a low outlier if fewer than this many others, within these steps, are at most this many metres above it.</summary>
    private const int OutlierSteps = 5, OutlierNeighbors = 3;
    private const float OutlierDepth = 1;

    /// <summary>The ground's thickness is this many times its points' usual distance from it, within bounds in metres.</summary>
    private const double ThicknessPerSpread = 8, MinThickness = 0.2, MaxThickness = 0.5;

    /// <summary>A cell holds something upright if it has a point between these many metres above its lowest.</summary>
    private const float UprightFrom = 0.3f, UprightTo = 1;

    private const int SampleRows = 2048;

    /// <summary>In scratch memory. Null if no point is complete.</summary>
    public static GroundTest? Find<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (GroundExtent.FrameAround(points, scheduler) is not { } frame)
            return null;
        var ground = HeightGrid.Rent(frame.Width, frame.Height, scheduler.Scratch);
        var placed = PlacedPoints.Of(points, frame, ground, scheduler);
        placed.Lower(ground, scheduler);
        if (TensorPrimitives.Min<float>(ground.Cells) == HeightGrid.None)
            return null;

        var occluded = OccludedCells(ground, placed, scheduler);
        DropLowOutliers(ground, scheduler);
        DropObjects(ground, frame.Side, scheduler);
        DropUnlessAll(ground, occluded);
        ground.FillEmptyCells(scheduler);

        var terrain = new Terrain(frame, ground, MaxThickness);
        double thickness = Math.Clamp(ThicknessPerSpread * Spread(terrain, points, scheduler.Scratch), MinThickness, MaxThickness);
        return new(terrain with { Thickness = thickness }, placed, scheduler);
    }

    /// <summary>How many of the points are on the ground.</summary>
    public static int Count<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        if (Find(points, scheduler) is not { } ground)
            return 0;
        int count = 0;
        for (int start = 0; start < points.Rows; start += 64)
            count += BitOperations.PopCount(ground.Holds(points, start, Math.Min(64, points.Rows - start)));
        return count;
    }

    /// <summary>
    /// The cells whose ground may be occluded. A scanner sees only the top of a car behind another, and nothing beyond it. So where something
    /// upright stands beside a cell with no points, its lowest point need not be the ground.
    /// </summary>
    private static Buffer<bool> OccludedCells(HeightGrid lowest, PlacedPoints placed, Scheduler scheduler)
    {
        var occluded = placed.AnyBetween(lowest, UprightFrom, UprightTo, scheduler);
        bool IsEmpty(int cell) => lowest.Cells[cell] == HeightGrid.None;
        for (int cell = 0; occluded.Span[cell..].IndexOf(true) is >= 0 and var skipped; cell++)
        {
            cell += skipped;
            occluded[cell] = IsEmpty(cell - 1) || IsEmpty(cell + 1) || IsEmpty(cell - lowest.Stride) || IsEmpty(cell + lowest.Stride);
        }
        return occluded;
    }

    private static void DropUnlessAll(HeightGrid ground, Buffer<bool> dropped)
    {
        bool keepsAny = false;
        for (int cell = 0; cell < dropped.Length && !keepsAny; cell++)
            keepsAny = !dropped[cell] && ground.Cells[cell] != HeightGrid.None;
        for (int cell = 0; cell < dropped.Length && keepsAny; cell++)
            ground.Cells[cell] = dropped[cell] ? HeightGrid.None : ground.Cells[cell];
    }

    /// <summary>Multipath echoes seem to lie below the ground, and an opening would drag all around them down.</summary>
    private static void DropLowOutliers(HeightGrid ground, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        scheduler.For(ground.Height, ground.Grain, (Before: ground.Copy(scheduler.Scratch), After: ground), static (ref job, chunk) =>
        {
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                Span<float> heights = job.After.Row(row);
                for (int column = 0; column < heights.Length; column++)
                    heights[column] = heights[column] != HeightGrid.None && IsLowOutlier(job.Before, column, row) ? HeightGrid.None : heights[column];
            }
        });
    }

    /// <summary>A cell with hardly any other around it is not judged.</summary>
    private static bool IsLowOutlier(in HeightGrid grid, int column, int row)
    {
        (float limit, int low, int high) = (grid.Row(row)[column] + OutlierDepth, 0, 0);
        (int first, int end) = (Math.Max(column - OutlierSteps, 0), Math.Min(column + OutlierSteps + 1, grid.Width));
        for (int turn = 0; turn <= 2 * OutlierSteps && low <= OutlierNeighbors; turn++)
        {
            // Its own row comes first, and mostly settles it.
            int other = row + (turn % 2 == 0 ? turn / 2 : -(turn + 1) / 2);
            foreach (float height in (uint)other < grid.Height ? grid.Row(other)[first..end] : [])
                (low, high) = (low + (height <= limit ? 1 : 0), high + (height > limit & height != HeightGrid.None ? 1 : 0));
        }
        return low <= OutlierNeighbors && high >= 2 * low;
    }

    private static void DropObjects(HeightGrid ground, double side, Scheduler scheduler)
    {
        const int Grain = 4 * Scheduler.LightGrain;
        var (arena, cells) = (scheduler.Scratch, ground.Cells.Length);
        using var scope = arena.Open();
        HeightGrid surface = Surface(ground, scheduler), eroded = surface.Copy(arena), spare = surface.Copy(arena), inverted = surface.Copy(arena);
        for (int radius = 1; radius <= Math.Max(1, MaxRadius / side); radius++)
        {
            // An opening lowers each cell to the least around it, and then raises it to the greatest of those: an erosion upside down.
            HeightGrid.Erode(ref eroded, ref spare, firstStep: radius - 1, steps: 1, scheduler);
            scheduler.For(cells, Grain, (Eroded: eroded, Surface: surface, Inverted: inverted), static (ref job, chunk) =>
                Morphology.Invert(job.Eroded.CellsIn(chunk), job.Surface.CellsIn(chunk), job.Inverted.CellsIn(chunk))
            );
            HeightGrid.Erode(ref inverted, ref spare, firstStep: 0, steps: radius, scheduler);
            float drop = (float)(Slope * radius * side);
            scheduler.For(cells, Grain, (Inverted: inverted, Surface: surface, Ground: ground, Drop: drop), static (ref job, chunk) =>
                Morphology.Lower(job.Surface.CellsIn(chunk), job.Inverted.CellsIn(chunk), job.Drop, job.Ground.CellsIn(chunk))
            );
        }
    }

    /// <summary>The lowest points, with the small holes between them filled.</summary>
    private static HeightGrid Surface(HeightGrid lowest, Scheduler scheduler)
    {
        var surface = lowest.Copy(scheduler.Scratch);
        surface.FillEmptyCells(scheduler);
        using var scope = scheduler.Scratch.Open();
        HeightGrid near = lowest.Copy(scheduler.Scratch), spare = lowest.Copy(scheduler.Scratch);
        HeightGrid.Erode(ref near, ref spare, firstStep: 0, FilledSteps, scheduler);
        for (int at = 0; at < surface.Cells.Length; at++)
            surface.Cells[at] = near.Cells[at] == HeightGrid.None ? HeightGrid.None : surface.Cells[at];
        return surface;
    }

    /// <summary>The median distance from the ground of the points that could be on it.</summary>
    private static double Spread<T>(in Terrain terrain, Columns<T> points, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (distances, count, rng) = (arena.Rent<double>(SampleRows), 0, new Rng(0));
        for (int draw = 0; draw < SampleRows; draw++)
        {
            if (terrain.TryMeasure(Point3.Of(points, rng.Next(points.Rows)), out float above, out _) && Math.Abs(above) <= terrain.Thickness)
                distances[count++] = Math.Abs(above);
        }
        return count == 0 ? terrain.Thickness : Selection.KeepSmallest(distances.Span[..count], count / 2 + 1);
    }
}

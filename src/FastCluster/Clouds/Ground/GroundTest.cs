using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Tells which of a terrain's own points are on it. Bounds for each cell settle most of them without interpolation.</summary>
internal readonly struct GroundTest
{
    private readonly PlacedPoints placed;
    private readonly Buffer<Bounds> bounds;

    public GroundTest(Terrain terrain, PlacedPoints placed, Scheduler scheduler)
    {
        // The outermost cells run on past their neighbours' heights, so nothing is sure there.
        var unsure = new Bounds(float.PositiveInfinity, float.NegativeInfinity, float.MaxValue);
        (Terrain, this.placed, bounds) = (terrain, placed, scheduler.Scratch.Rent(terrain.Heights.Cells.Length, unsure));
        scheduler.For(terrain.Frame.Height, terrain.Heights.Grain, this, static (ref self, chunk) =>
        {
            for (int row = Math.Max(chunk.Start, 1); row < Math.Min(chunk.End, self.Terrain.Frame.Height - 1); row++)
                self.Bound(row);
        });
    }

    public Terrain Terrain { get; }

    /// <summary>A bit for each of up to 64 points.</summary>
    public ulong Holds<T>(in Columns<T> points, int start, int count)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<int> cells = placed.Cells.Slice(start, count);
        ReadOnlySpan<float> heights = placed.Heights.Slice(start, count);
        ReadOnlySpan<Bounds> all = bounds;
        (ulong held, ulong possible) = (0, 0);
        for (int at = cells.Length - 1; at >= 0; at--)
        {
            ref readonly var own = ref all[cells[at]];
            held = 2 * held + (heights[at] >= own.SureFrom & heights[at] <= own.SureTo ? 1u : 0);
            possible = 2 * possible + (heights[at] <= own.Highest ? 1u : 0);
        }
        foreach (int at in new SetBits(possible & ~held))
            held |= (Terrain.Holds(Point3.Of(points, start + at)) ? 1UL : 0) << at;
        return held;
    }

    /// <summary>Over a cell, the ground lies between the heights of the nine around it.</summary>
    private void Bound(int row)
    {
        const float Rounding = 1e-5f, Diagonal = 1.415f;
        var (grid, thickness) = (Terrain.Heights, (float)Terrain.Thickness);
        ReadOnlySpan<float> before = grid.Row(row - 1), own = grid.Row(row), after = grid.Row(row + 1);
        (float Low, float High) left = default, middle = default;
        for (int column = 0; column < own.Length; column++)
        {
            (float Low, float High) right = (Least(before[column], own[column], after[column]), Most(before[column], own[column], after[column]));
            (float low, float high) = (Least(left.Low, middle.Low, right.Low), Most(left.High, middle.High, right.High));
            float slack = Rounding * (1 + Math.Abs(low) + Math.Abs(high)), slope = Terrain.SlopeAllowance * Diagonal * (high - low);
            if (column >= 2)
                bounds[grid.CellAt(column - 1, row)] = new(high - thickness + slack, low + thickness - slack, high + thickness + slope + slack);
            (left, middle) = (middle, right);
        }
    }

    private static float Least(float first, float second, float third) => float.MinNative(float.MinNative(first, second), third);

    private static float Most(float first, float second, float third) => float.MaxNative(float.MaxNative(first, second), third);

    private readonly record struct Bounds(float SureFrom, float SureTo, float Highest);
}

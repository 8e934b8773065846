using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Chooses the <see cref="GridFrame"/> of the ground filter.</summary>
internal static class GroundExtent
{
    /// <summary>Past both of these, cells grow larger than a metre.</summary>
    private const double MaxCells = 1 << 22, MaxCellsPerPoint = 8;

    private const int SampleRows = 2048;

    /// <summary>Null if no point is complete. A few strays, far from the rest, may be left outside.</summary>
    public static GridFrame? FrameAround<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<(double Min, double Max)> spans = stackalloc (double, double)[2];
        for (int axis = 0; axis < spans.Length; axis++)
        {
            var (min, max) = RowSurvey.Extent(points[axis]);
            spans[axis] = (double.CreateTruncating(min), double.CreateTruncating(max));
        }
        double level = FarValues.TypicalValue(points[2]), most = Math.Min(Math.Max(MaxCells, MaxCellsPerPoint * points.Rows), 1 << 29);
        if (spans[0].Min > spans[0].Max || spans[1].Min > spans[1].Max)
            return null;
        if (CellsFor(spans, side: 1) > most)
            (spans[0], spans[1]) = (WithoutStrays(points[0], spans[0], scheduler.Scratch), WithoutStrays(points[1], spans[1], scheduler.Scratch));
        if (!double.IsFinite(CellsFor(spans, side: 1)))
            throw new InvalidInputException("The points are too far apart to be on one ground.");

        double side = 1;
        while (CellsFor(spans, side) > most)
            side *= 1.25;
        int CellsAlong((double Min, double Max) span) => (int)((span.Max - span.Min) * (1 / side)) + 1;
        return new(new(spans[0].Min, spans[1].Min, double.IsNaN(level) ? 0 : level), side, CellsAlong(spans[0]), CellsAlong(spans[1]));
    }

    private static double CellsFor(ReadOnlySpan<(double Min, double Max)> spans, double side) =>
        ((spans[0].Max - spans[0].Min) / side + 16) * ((spans[1].Max - spans[1].Min) / side + 3);

    /// <summary>The span of nearly all of a sample, with half as much again on each side.</summary>
    private static (double Min, double Max) WithoutStrays<T>(ReadOnlySpan<T> values, (double Min, double Max) whole, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sample = FarValues.SortedSample(values, arena.Rent<double>(SampleRows));
        if (sample.IsEmpty)
            return whole;
        (double low, double high) = (sample[sample.Length / 100], sample[^(1 + sample.Length / 100)]);
        return (Math.Max(whole.Min, low - (high - low) / 2), Math.Min(whole.Max, high + (high - low) / 2));
    }
}

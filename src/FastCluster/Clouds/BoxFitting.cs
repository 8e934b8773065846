using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

/// <summary>Finds each cluster's oriented box: the rectangle around its convex hull as seen along some axis, and its height.</summary>
internal static class BoxFitting
{
    /// <summary>A tilted box is taken only if its surface is under this share of an upright one's.</summary>
    private const double TiltGain = 0.95;

    private const int Refinements = 2;

    /// <summary>Null for zero.</summary>
    public static Point3? Direction(Point3 up) =>
        up == default ? null
        : up.Unit() is var unit && Math.Abs(unit.Dot(unit) - 1) < 1e-9 ? unit
        : throw Rule.Refuse(nameof(up), "a direction, or zero", up);

    public static void Measure(Dataset data, ReadOnlySpan<int> labels, Span<OrientedBox> boxes, Point3? up, Scheduler scheduler)
    {
        if (data.ColumnCount < 3)
            throw new InvalidInputException($"A box needs x, y and z, but there are only {data.ColumnCount} columns.");
        if (labels.Length != data.RowCount)
            throw new InvalidInputException($"There are {labels.Length:N0} labels for {data.RowCount:N0} rows.");
        using var scope = scheduler.Scratch.Open();
        var (keys, found) = (scheduler.Scratch.Rent<int>(labels.Length), scheduler.Scratch.Rent<OrientedBox>(boxes.Length));
        for (int row = 0; row < labels.Length; row++)
            keys[row] = labels[row] < boxes.Length ? labels[row] : -1;
        var members = new PatternGroups(keys, boxes.Length, scheduler.Scratch);
        scheduler.For(found.Length, 1 + found.Length / 256, (Data: data, Members: members, Up: up, Found: found), static (ref job, chunk) =>
        {
            for (int cluster = chunk.Start; cluster < chunk.End; cluster++)
            {
                using var scope = chunk.Scratch.Open();
                job.Found[cluster] = job.Data is Dataset<float> singles
                    ? Around(singles.Values, job.Members[cluster], job.Up, chunk.Scratch)
                    : Around(((Dataset<double>)job.Data).Values, job.Members[cluster], job.Up, chunk.Scratch);
            }
        });
        found.Span.CopyTo(boxes);
    }

    private static OrientedBox Around<T>(Columns<T> points, ReadOnlySpan<int> rows, Point3? up, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (offsets, count, origin) = (arena.Rent<Point3>(rows.Length), 0, default(Point3));
        foreach (int row in rows)
        {
            var point = Point3.Of(points, row);
            if (double.IsNaN(point.X + point.Y + point.Z))
                continue;
            if (count == 0)
                origin = point;
            offsets[count++] = point - origin;
        }
        if (count == 0)
            return new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
        var (center, size, along, axis) = up is { } given ? Standing(offsets.Span[..count], given, arena) : Best(offsets.Span[..count], arena);
        return OrientedBox.Of(origin + center, size, along, axis);
    }

    /// <summary>Tries z and the principal axes, and then the sides of the best so far, which a cube's principal axes say nothing of.</summary>
    private static Box Best(ReadOnlySpan<Point3> points, ScratchArena arena)
    {
        Scatter scatter = default;
        foreach (var point in points)
            scatter.Add(point);
        var (least, middle, most) = scatter.Axes();
        Box upright = Standing(points, new(0, 0, 1), arena), best = upright;
        foreach (var axis in (ReadOnlySpan<Point3>)[least, middle, most])
            best = Standing(points, axis, arena) is var box && box.Surface < best.Surface ? box : best;
        for (int round = 0; round < Refinements; round++)
        {
            foreach (var axis in (ReadOnlySpan<Point3>)[best.Along, best.Up.Cross(best.Along)])
                best = Standing(points, axis, arena) is var box && box.Surface < best.Surface ? box : best;
        }
        return best.Surface < TiltGain * upright.Surface ? best : upright;
    }

    private static Box Standing(ReadOnlySpan<Point3> points, Point3 up, ScratchArena arena)
    {
        using var scope = arena.Open();
        var seed = Math.Abs(up.X) < 0.9 ? new Point3(1, 0, 0) : new(0, 1, 0);
        Point3 east = (seed - up * seed.Dot(up)).Unit(), north = up.Cross(east);
        Span<(double X, double Y)> flat = arena.Rent<(double, double)>(points.Length);
        (double bottom, double top) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int at = 0; at < points.Length; at++)
        {
            double height = points[at].Dot(up);
            flat[at] = (points[at].Dot(east), points[at].Dot(north));
            (bottom, top) = (double.MinNative(bottom, height), double.MaxNative(top, height));
        }
        var (middle, direction, length, width) = ConvexHull.Rectangle(ConvexHull.Of(flat, arena));
        var center = east * middle.X + north * middle.Y + up * (bottom / 2 + top / 2);
        return new(center, new(length, width, top - bottom), east * direction.X + north * direction.Y, up);
    }

    private readonly record struct Box(Point3 Center, Point3 Size, Point3 Along, Point3 Up)
    {
        /// <summary>Half of it. Unlike the volume, it tells flat boxes apart; and the last term, thin ones.</summary>
        public double Surface => Size.X * Size.Y + Size.Y * Size.Z + Size.X * Size.Z + 1e-9 * Size.Dot(Size);
    }
}

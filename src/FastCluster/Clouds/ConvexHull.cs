using FastCluster.Data;
using Flat = (double X, double Y);

namespace FastCluster.Clouds;

/// <summary>The convex hull of points in a plane, and the rectangle around it.</summary>
internal static class ConvexHull
{
    /// <summary>Of a hull with more edges than this, only some are tried as a side.</summary>
    private const int MaxSides = 128;

    /// <summary>Quickhull (Eddy 1977), anticlockwise. It reorders the points, of which there must be one.</summary>
    public static Span<Flat> Of(Span<Flat> points, Arena arena)
    {
        (Flat first, Flat last) = (points[0], points[0]);
        foreach (var point in points)
        {
            if (point.X <= first.X && (point.X < first.X || point.Y < first.Y))
                first = point;
            if (point.X >= last.X && (point.X > last.X || point.Y > last.Y))
                last = point;
        }
        Span<Flat> hull = arena.Rent<Flat>(points.Length + 2);
        int count = 0, below = AddSide(first, last, points, hull, ref count);
        AddSide(last, first, points[below..], hull, ref count);
        return hull[..count];
    }

    /// <summary>
    /// The enclosing rectangle with the least perimeter, and the direction of its longer side. A sensor sees two sides of a car, and the least
    /// area is as often along their diagonal.
    /// </summary>
    public static (Flat Middle, Flat Direction, double Length, double Width) Rectangle(ReadOnlySpan<Flat> hull)
    {
        var best = Along(hull, (1, 0));
        for (int at = 0; at < hull.Length; at += 1 + hull.Length / MaxSides)
        {
            var (from, to) = (hull[at], hull[(at + 1) % hull.Length]);
            double length = double.Hypot(to.X - from.X, to.Y - from.Y);
            var own = length > 0 ? Along(hull, ((to.X - from.X) / length, (to.Y - from.Y) / length)) : best;
            best = own.Length + own.Width < best.Length + best.Width ? own : best;
        }
        return best;
    }

    private static (Flat Middle, Flat Direction, double Length, double Width) Along(ReadOnlySpan<Flat> hull, Flat way)
    {
        (double back, double front, double right, double left) = (double.MaxValue, double.MinValue, double.MaxValue, double.MinValue);
        foreach (var (x, y) in hull)
        {
            (double along, double across) = (x * way.X + y * way.Y, y * way.X - x * way.Y);
            (back, front) = (double.MinNative(back, along), double.MaxNative(front, along));
            (right, left) = (double.MinNative(right, across), double.MaxNative(left, across));
        }
        (double ahead, double aside) = (back / 2 + front / 2, right / 2 + left / 2);
        Flat middle = (ahead * way.X - aside * way.Y, ahead * way.Y + aside * way.X);
        return front - back >= left - right ? (middle, way, front - back, left - right) : (middle, (-way.Y, way.X), left - right, front - back);
    }

    /// <summary>Adds the corners from one up to another. Returns the number of points to the right of them, which it moves to the front.</summary>
    private static int AddSide(Flat from, Flat to, Span<Flat> points, Span<Flat> hull, ref int count)
    {
        (int outside, double sharpest, Flat farthest) = (0, 0, from);
        for (int at = 0; at < points.Length; at++)
        {
            var point = points[at];
            double turn = Turn(from, to, point);
            (points[at], points[outside]) = (points[outside], point);
            outside += turn < 0 ? 1 : 0;
            if (turn < sharpest)
                (sharpest, farthest) = (turn, point);
        }
        if (outside == 0)
        {
            hull[count++] = from;
            return 0;
        }
        int before = AddSide(from, farthest, points[..outside], hull, ref count);
        AddSide(farthest, to, points[before..outside], hull, ref count);
        return outside;
    }

    /// <summary>Positive if the way through the three turns left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Turn(Flat first, Flat second, Flat third) =>
        (second.X - first.X) * (third.Y - first.Y) - (second.Y - first.Y) * (third.X - first.X);
}

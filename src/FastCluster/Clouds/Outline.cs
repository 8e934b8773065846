using System.Runtime.CompilerServices;
using FastCluster.Data;
using Flat = (double X, double Y);

namespace FastCluster.Clouds;

/// <summary>The convex hull of points in a plane, and the rectangle around it.</summary>
internal static class Outline
{
    /// <summary>Of a hull with more edges than this, only some are tried as a side.</summary>
    private const int MaxSides = 128;

    /// <summary>Andrew's monotone chain, anticlockwise. It reorders the points, of which there must be one.</summary>
    public static Span<Flat> Hull(Span<Flat> points, Arena arena)
    {
        points = DropInner(points);
        points.Sort();
        Span<Flat> hull = arena.Rent<Flat>(2 * points.Length);
        int count = 0;
        for (int turn = 0, kept = 1; turn < 2 * points.Length - 1; turn++)
        {
            var next = points[turn < points.Length ? turn : 2 * points.Length - 2 - turn];
            kept = turn == points.Length ? count : kept;
            while (count > kept && Turn(hull[count - 2], hull[count - 1], next) <= 0)
                count--;
            hull[count++] = next;
        }
        return hull[..Math.Max(count - 1, 1)];
    }

    /// <summary>
    /// The one with the least perimeter, with the direction of its longer side. A sensor sees two sides of a car, and the least area is as
    /// often along their diagonal.
    /// </summary>
    public static (Flat Middle, Flat Direction, double Length, double Width) Rectangle(ReadOnlySpan<Flat> hull)
    {
        var best = Along(hull, (1, 0));
        for (int at = 0; at < hull.Length; at += 1 + hull.Length / MaxSides)
        {
            var (from, to) = (hull[at], hull[(at + 1) % hull.Length]);
            double length = double.Hypot(to.X - from.X, to.Y - from.Y);
            if (length > 0 && Along(hull, ((to.X - from.X) / length, (to.Y - from.Y) / length)) is var own && own.Length + own.Width < best.Length + best.Width)
                best = own;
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

    /// <summary>Points inside the hull of a few that lie far out cannot be on the whole hull, and need no sorting (Akl and Toussaint 1978).</summary>
    private static Span<Flat> DropInner(Span<Flat> points)
    {
        const int FewPoints = 16;
        if (points.Length <= FewPoints)
            return points;
        Span<Flat> corners = stackalloc Flat[9];
        Span<double> farthest = stackalloc double[8];
        farthest.Fill(double.NegativeInfinity);
        foreach (var point in points)
        {
            var (x, y) = point;
            ReadOnlySpan<double> reaches = [x, x + y, y, y - x, -x, -x - y, -y, x - y];
            for (int way = 0; way < reaches.Length; way++)
            {
                if (reaches[way] > farthest[way])
                    (farthest[way], corners[way]) = (reaches[way], point);
            }
        }
        int sides = 0, kept = 0;
        for (int way = 1; way <= farthest.Length; way++)
        {
            if (corners[way % farthest.Length] is var corner && corner != corners[sides])
                corners[++sides] = corner;
        }
        foreach (var point in points)
        {
            double least = sides < 3 ? 0 : double.PositiveInfinity;
            for (int side = 0; side < sides; side++)
                least = double.MinNative(least, Turn(corners[side], corners[side + 1], point));
            points[kept] = point;
            kept += least > 0 ? 0 : 1;
        }
        return points[..kept];
    }

    /// <summary>Positive if the way through the three turns left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Turn(Flat first, Flat second, Flat third) =>
        (second.X - first.X) * (third.Y - first.Y) - (second.Y - first.Y) * (third.X - first.X);
}

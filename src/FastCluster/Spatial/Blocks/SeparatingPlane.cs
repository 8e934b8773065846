using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Boxes fit tilted surfaces badly. This looks along Fisher's discriminant, which for two parallel surfaces is their normal.</summary>
internal static class SeparatingPlane
{
    public const int MaxColumns = 16;

    private const int SampleSize = 24;

    /// <summary>The share of the radius that rounding may add to a difference of heights. See docs/exactness.md, "A separating plane".</summary>
    private const double HeightError = 1e-9;

    /// <summary>Whether two sets of complete points are certainly more than the radius apart.</summary>
    public static bool Exists<T>(Columns<T> first, Columns<T> second, in RadiusPredicate<T> predicate, ScratchArena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Debug.Assert(first.Count <= MaxColumns && !predicate.IsPartial, "The bound on the heights is for few columns, and all of them.");
        using var scope = arena.Open();
        var (size, distance) = (first.Count, predicate.Radius);
        Span<double> origin = arena.Rent<double>(size), direction = arena.Rent(size, 0.0), scatter = arena.Rent(size * size, 0.0);
        first.ReadDoubles(0, origin);
        AddSample(first, origin, 1 / distance, direction, scatter, arena);
        AddSample(second, origin, -1 / distance, direction, scatter, arena);
        for (int at = 0; at < scatter.Length; at += size + 1)
            scatter[at] += 1e-10;
        Cholesky.Factor(scatter, size, 1e-10);
        Cholesky.Solve(scatter, direction);
        TensorPrimitives.Divide(direction, LongestProjection(direction, predicate.Norm), direction);
        return TensorPrimitives.Min<double>(Project(first, origin, direction, arena))
                - TensorPrimitives.Max<double>(Project(second, origin, direction, arena))
            > distance * (1 + HeightError);
    }

    /// <summary>The most that a step of length 1 under the norm can move along a direction.</summary>
    private static double LongestProjection(ReadOnlySpan<double> direction, Norm norm) =>
        norm switch
        {
            Norm.Manhattan => Math.Abs(TensorPrimitives.MaxMagnitude(direction)),
            Norm.Chebyshev => TensorPrimitives.SumOfMagnitudes(direction),
            _ => TensorPrimitives.Norm(direction),
        };

    /// <summary>Adds the mean of a sample's scaled offsets to the direction, and their scatter about it to the lower triangle.</summary>
    private static void AddSample<T>(
        Columns<T> points, ReadOnlySpan<double> origin, double scale, Span<double> direction, Span<double> scatter, Arena arena
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sample = arena.RentPacked<double>(SampleSize, points.Count);
        for (int column = 0; column < points.Count; column++)
        {
            for (int at = 0; at < SampleSize; at++)
                sample[at, column] = (double.CreateTruncating(points[(int)((long)at * points.Rows / SampleSize), column]) - origin[column]) * scale;
            double mean = TensorPrimitives.Average<double>(sample[column]);
            TensorPrimitives.Subtract(sample[column], mean, sample[column]);
            direction[column] += mean;
            for (int other = 0; other <= column; other++)
                scatter[column * points.Count + other] += TensorPrimitives.Dot<double>(sample[column], sample[other]);
        }
    }

    private static Span<double> Project<T>(Columns<T> points, ReadOnlySpan<double> origin, ReadOnlySpan<double> direction, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<double> heights = arena.Rent(points.Rows, 0.0), offsets = arena.Rent<double>(points.Rows);
        for (int column = 0; column < points.Count; column++)
        {
            TensorPrimitives.ConvertTruncating<T, double>(points[column], offsets);
            TensorPrimitives.Subtract(offsets, origin[column], offsets);
            TensorPrimitives.MultiplyAdd(offsets, direction[column], heights, heights);
        }
        return heights;
    }
}

using System.Numerics;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// What makes two points neighbours: a measure, taken column by column in double precision, of at most that of the radius.
/// Vector arithmetic rounds differently, so it decides only up to <see cref="Sure"/> and beyond <see cref="Possible"/>.
/// </summary>
internal readonly struct Reach<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <param name="radius">The largest distance between neighbours.</param>
    /// <param name="columns">The number of terms in a distance, which bounds its rounding error.</param>
    /// <param name="rescaled">Whether points may lack values, and a sum over the shared columns is scaled up to all of them.</param>
    /// <param name="norm">How differences add up.</param>
    public Reach(double radius, int columns, bool rescaled = false, Norm norm = Norm.Euclidean)
    {
        double relative = (columns + 8) * 2 * Roundoff.Ulp<T>();
        double underflow = (columns + 8.0) * columns * double.CreateTruncating(T.Epsilon);
        (Radius, Limit, Norm) = (radius, norm.MeasureOf(radius), norm);
        Sure = T.Min(T.CreateTruncating(Limit * (1 - relative) - underflow), T.BitDecrement(T.PositiveInfinity) / T.CreateTruncating(2));
        Possible = T.CreateTruncating(Limit * (1 + relative) + underflow);
        Rescaled = rescaled;
    }

    public double Radius { get; }

    /// <summary>The radius as a measure.</summary>
    public double Limit { get; }

    /// <summary>Whether <see cref="Limit"/> has neither overflowed nor come near to underflowing.</summary>
    public bool IsLimitInRange => Limit is > 1e-290 and < double.MaxValue;

    public Norm Norm { get; }

    public T Sure { get; private init; }

    public T Possible { get; }

    public bool Rescaled { get; }

    /// <summary>The reach that takes every possible neighbour for a sure one.</summary>
    public Reach<T> Generous => this with { Sure = Possible };

    /// <summary>The exact test between two rows.</summary>
    public bool Joins(Columns<T> points, int first, int second)
    {
        var (sum, shared) = Measure(points, first, second, Norm);
        return Covers(sum, shared, points.Count);
    }

    /// <summary>The measure between two rows over the columns that they share, and the number of those.</summary>
    public static (double Sum, int Shared) Measure(Columns<T> points, int first, int second, Norm norm)
    {
        double sum = 0;
        int shared = 0;
        for (int column = 0; column < points.Count; column++)
        {
            double difference = double.CreateTruncating(points[first, column]) - double.CreateTruncating(points[second, column]);
            if (double.IsNaN(difference))
                continue;
            sum = norm.Add(sum, difference);
            shared++;
        }
        return (sum, shared);
    }

    /// <summary>The exact test between a row and a point.</summary>
    public bool Joins(Columns<T> points, int row, ReadOnlySpan<T> point)
    {
        int shared = 0;
        for (int column = 0; column < point.Length; column++)
            shared += T.IsNaN(points[row, column]) || T.IsNaN(point[column]) ? 0 : 1;
        return Covers(PartialDistance.Exact(points, row, point, Norm), shared, point.Length);
    }

    /// <summary>The exact test of a query, over the columns that it has. It holds for a radius that cannot be squared too.</summary>
    public bool Contains(Columns<T> points, int row, ReadOnlySpan<T> query) =>
        IsLimitInRange
            ? PartialDistance.Exact(points, row, query, Norm) <= Limit
            : PartialDistance.Unsquared(points, row, query, Norm) <= Radius;

    /// <summary>The exact test of a measure over <paramref name="shared"/> of the columns.</summary>
    public bool Covers(double measure, int shared, int columns) =>
        shared > 0 && (shared == columns || Norm == Norm.Chebyshev ? measure : measure * columns / shared) <= Limit;
}

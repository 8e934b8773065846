using System.Numerics;
using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// What makes two points neighbours: a reduced distance, taken column by column in double precision, of at most that of the radius.
/// Vector arithmetic rounds differently, so it decides only up to <see cref="InnerLimit"/> and beyond <see cref="OuterLimit"/>.
/// </summary>
internal readonly struct RadiusPredicate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <param name="radius">The largest distance between neighbours.</param>
    /// <param name="columns">The number of terms in a distance, which bounds its rounding error.</param>
    /// <param name="isPartial">Whether points may lack values, and a sum over the shared columns is scaled up to all of them.</param>
    /// <param name="norm">How differences add up.</param>
    public RadiusPredicate(double radius, int columns, bool isPartial = false, Norm norm = Norm.Euclidean)
    {
        // Derived in docs/exactness.md, "The radius predicate".
        double relative = (columns + 8.0) * 2 * Roundoff.Ulp<T>(), underflow = (columns + 8.0) * double.CreateTruncating(T.Epsilon);
        (Radius, Limit, Norm) = (radius, norm.Reduce(radius), norm);
        InnerLimit = T.Min(T.CreateTruncating(Limit * (1 - relative) - underflow), T.BitDecrement(T.PositiveInfinity) / T.CreateTruncating(2));
        OuterLimit = T.CreateTruncating(Limit * (1 + relative) + underflow);
        IsPartial = isPartial;
    }

    public double Radius { get; }

    /// <summary>The radius as a reduced distance.</summary>
    public double Limit { get; }

    /// <summary>Whether <see cref="Limit"/> has neither overflowed nor come near to underflowing.</summary>
    public bool IsLimitInRange => Limit is > 1e-290 and < double.MaxValue;

    public Norm Norm { get; }

    /// <summary>Capped, so that a sum which has overflowed is never within it.</summary>
    public T InnerLimit { get; private init; }

    public T OuterLimit { get; }

    public bool IsPartial { get; }

    /// <summary>The predicate that takes every possible neighbour for a sure one.</summary>
    public RadiusPredicate<T> WithoutInnerLimit => this with { InnerLimit = OuterLimit };

    /// <summary>The exact test between two rows.</summary>
    public bool AreNeighbors(Columns<T> points, int first, int second)
    {
        var (sum, shared) = ReducedDistance(points, first, second, Norm);
        return Accepts(sum, shared, points.Count);
    }

    /// <summary>The reduced distance between two rows over the columns that they share, and the number of those.</summary>
    public static (double Sum, int Shared) ReducedDistance(Columns<T> points, int first, int second, Norm norm)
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
    public bool AreNeighbors(Columns<T> points, int row, ReadOnlySpan<T> point)
    {
        int shared = 0;
        for (int column = 0; column < point.Length; column++)
            shared += T.IsNaN(points[row, column]) || T.IsNaN(point[column]) ? 0 : 1;
        return Accepts(PartialDistance.Exact(points, row, point, Norm), shared, point.Length);
    }

    /// <summary>The exact test of a query, over the columns that it has. It holds for a radius that cannot be squared too.</summary>
    public bool Contains(Columns<T> points, int row, ReadOnlySpan<T> query) =>
        IsLimitInRange
            ? PartialDistance.Exact(points, row, query, Norm) <= Limit
            : PartialDistance.Unsquared(points, row, query, Norm) <= Radius;

    /// <summary>The exact test of a reduced distance over <paramref name="shared"/> of the columns.</summary>
    public bool Accepts(double reduced, int shared, int columns) =>
        shared > 0 && (shared == columns || Norm == Norm.Chebyshev ? reduced : reduced * columns / shared) <= Limit;
}

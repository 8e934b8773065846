using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// What makes two points neighbours: an <see cref="ExactDistance"/> of at most the radius, compared as reduced distances.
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
    public bool AreNeighbors(Columns<T> points, int first, int second) =>
        Accepts(ExactDistance.Between(points, first, second, Norm), points.Count);

    /// <summary>The exact test between a row and a point.</summary>
    public bool AreNeighbors(Columns<T> points, int row, ReadOnlySpan<T> point) =>
        Accepts(ExactDistance.Between(points, row, point, Norm), point.Length);

    /// <summary>The exact test of a query, over the columns that it has. It holds for a radius that cannot be squared too.</summary>
    public bool Contains(Columns<T> points, int row, ReadOnlySpan<T> query) =>
        IsLimitInRange
            ? ExactDistance.Between(points, row, query, Norm).Reduced <= Limit
            : ExactDistance.Unsquared(points, row, query, Norm) <= Radius;

    /// <summary>The exact test of a distance over some of the columns, which is first scaled up to all.</summary>
    public bool Accepts(ExactDistance distance, int columns) =>
        distance is (var reduced, > 0 and var shared)
        && (shared == columns || Norm == Norm.Chebyshev ? reduced : reduced * columns / shared) <= Limit;
}

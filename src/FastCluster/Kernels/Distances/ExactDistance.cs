using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// What "exact" means: a reduced distance summed column by column, in double precision, over the columns that both points have. Every
/// faster way of comparing points either provably agrees with this, or falls back on it.
/// </summary>
/// <param name="Reduced">The sum.</param>
/// <param name="Shared">The number of columns that it covers.</param>
internal readonly record struct ExactDistance(double Reduced, int Shared)
{
    public static ExactDistance Between<T>(in Columns<T> points, int first, int second, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Of(in points[first, 0], points.Stride, in points[second, 0], points.Stride, points.Count, norm);

    public static ExactDistance Between<T>(in Columns<T> points, int row, ReadOnlySpan<T> point, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T> => Of(in points[row, 0], points.Stride, in point[..points.Count][0], 1, points.Count, norm);

    public static double Squared<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second)
        where T : unmanaged, IFloatingPointIeee754<T> => Of(in first[0], 1, in second[..first.Length][0], 1, first.Length, Norm.Euclidean).Reduced;

    /// <summary>The distance itself, for values whose squares a double cannot hold.</summary>
    public static double Unsquared<T>(in Columns<T> points, int row, ReadOnlySpan<T> point, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double distance = 0;
        for (int column = 0; column < point.Length; column++)
        {
            if (double.CreateTruncating(points[row, column]) - double.CreateTruncating(point[column]) is not double.NaN and var difference)
                distance = norm == Norm.Euclidean ? double.Hypot(distance, difference) : norm.Add(distance, difference);
        }
        return distance;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ExactDistance Of<T>(in T first, nint firstStride, in T second, nint secondStride, int columns, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (double sum, int shared) = (0, 0);
        for (nint column = 0; column < columns; column++)
        {
            T own = Unsafe.Add(ref Unsafe.AsRef(in first), column * firstStride);
            T other = Unsafe.Add(ref Unsafe.AsRef(in second), column * secondStride);
            if (double.CreateTruncating(own) - double.CreateTruncating(other) is not double.NaN and var difference)
                (sum, shared) = (norm.Add(sum, difference), shared + 1);
        }
        return new(sum, shared);
    }
}

using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>
/// A scanner's points spread out with their range, which is their distance from the origin in the first three columns. So two are
/// neighbours within the larger of a radius and <paramref name="Rate"/> times the nearer one's range.
/// </summary>
internal readonly record struct RangeGrowth(double Rate)
{
    public bool Grows => Rate > 0;

    /// <summary>A pair is within the radius just if it is within this for both its points.</summary>
    public double RadiusAt<T>(ReadOnlySpan<T> point, double radius)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double square = 0;
        foreach (T value in Grows ? point[..Math.Min(3, point.Length)] : [])
            square = Norm.Euclidean.Add(square, double.CreateTruncating(value));
        return Math.Max(radius, Rate * Math.Sqrt(square));
    }

    public double RadiusAt<T>(in Columns<T> points, int row, double radius)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        RadiusAt<T>([points[row, 0], points.Count > 1 ? points[row, 1] : T.Zero, points.Count > 2 ? points[row, 2] : T.Zero], radius);
}

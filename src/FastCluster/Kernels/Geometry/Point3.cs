using FastCluster.Data;

namespace FastCluster.Kernels;

/// <summary>A point or a direction in space, in double precision.</summary>
internal readonly record struct Point3(double X, double Y, double Z)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point3 Of<T>(in Columns<T> points, int row)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(double.CreateTruncating(points[row, 0]), double.CreateTruncating(points[row, 1]), double.CreateTruncating(points[row, 2]));

    public static Point3 Of(Vector3 vector) => new(vector.X, vector.Y, vector.Z);

    public static Point3 operator +(Point3 left, Point3 right) => new(left.X + right.X, left.Y + right.Y, left.Z + right.Z);

    public static Point3 operator -(Point3 left, Point3 right) => new(left.X - right.X, left.Y - right.Y, left.Z - right.Z);

    public static Point3 operator *(Point3 point, double factor) => new(point.X * factor, point.Y * factor, point.Z * factor);

    public double Dot(Point3 other) => X * other.X + Y * other.Y + Z * other.Z;

    public Point3 Unit() => this * (1 / Math.Sqrt(Dot(this)));

    public Point3 Cross(Point3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}

using System.Runtime.InteropServices;
using FastCluster.Kernels;

namespace FastCluster.Clouds;

/// <summary>The scatter matrix of some points. They should be given as offsets from a place among them.</summary>
internal struct Scatter
{
    private Point3 sum, timesX, timesY, timesZ;

    public int Count { get; private set; }

    public readonly Point3 Mean => sum * (1.0 / Count);

    public void Add(Point3 point) =>
        (Count, sum, timesX, timesY, timesZ) = (Count + 1, sum + point, timesX + point * point.X, timesY + point * point.Y, timesZ + point * point.Z);

    /// <summary>The principal axes, by the spread along each.</summary>
    public readonly (Point3 Least, Point3 Middle, Point3 Most) Axes()
    {
        Point3 x = timesX - sum * sum.X * (1.0 / Count), y = timesY - sum * sum.Y * (1.0 / Count), z = timesZ - sum * sum.Z * (1.0 / Count);
        Span<double> matrix = [x.X, x.Y, x.Z, x.Y, y.Y, y.Z, x.Z, y.Z, z.Z], vectors = stackalloc double[9];
        SymmetricEigen.Decompose(matrix, 3, vectors);
        Span<double> spreads = [matrix[0], matrix[4], matrix[8]];
        Span<Point3> axes = MemoryMarshal.Cast<double, Point3>(vectors);
        spreads.Sort(axes);
        return (axes[0], axes[1], axes[2]);
    }
}

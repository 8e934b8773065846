using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;

namespace FastCluster.Clouds;

/// <summary>Cubes over the first three columns, or as many as there are.</summary>
/// <param name="Side">The length of a cube's side.</param>
/// <param name="Corner">The lowest corner of one cube.</param>
internal sealed record VoxelGrid(double Side, double[] Corner)
{
    /// <summary>The cube's number along each axis, which is NaN where the point lacks a value.</summary>
    public Point3 CubeOf<T>(ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<double> cube = [0, 0, 0];
        for (int axis = 0; axis < Corner.Length; axis++)
            cube[axis] = Binning.IndexOf(point[axis], Side, Corner[axis]);
        return new(cube[0], cube[1], cube[2]);
    }

    /// <summary>The voxel in each occupied cube. A cube is convex, so it holds its own centroid.</summary>
    public Dictionary<Point3, int> Number<T>(Columns<T> centroids)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var voxels = new Dictionary<Point3, int>(centroids.Rows);
        var point = new T[centroids.Count];
        for (int voxel = 0; voxel < centroids.Rows; voxel++)
        {
            centroids.ReadRow(voxel, point);
            voxels[CubeOf(point)] = voxel;
        }
        return voxels;
    }
}

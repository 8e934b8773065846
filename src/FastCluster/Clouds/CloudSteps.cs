using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Clouds;

internal static class CloudSteps
{
    public const int PlaneLabel = -2;
}

/// <summary>
/// The steps that turn a scan into objects, around any density-based algorithm: invalid pixels are filled, the ground and planes are
/// removed and the rest is thinned to voxels; afterwards the labels are carried back to every point.
/// </summary>
internal readonly ref struct CloudSteps<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Terrain? ground;
    private readonly Buffer<Slab> planes;
    private readonly Removal<T> removal;
    private readonly DepthFill<T> depths;
    private readonly bool fillsDepth;

    /// <param name="options">Which steps to take.</param>
    /// <param name="input">The fit's input.</param>
    /// <param name="rows">Its points, with any gaps filled.</param>
    /// <param name="radius">The distance within which points are neighbours, which tells one surface from two.</param>
    /// <param name="seed">The seed of the search for the plane.</param>
    /// <param name="scheduler">Threads and memory.</param>
    public CloudSteps(CloudOptions options, scoped in FitInput<T> input, Columns<T> rows, double radius, int seed, Scheduler scheduler)
    {
        fillsDepth = options.FillDepth;
        Rows = fillsDepth && rows.SharesMemoryWith(input.Points) ? scheduler.Copy(rows) : rows;
        depths = fillsDepth ? new DepthFill<T>(input, Rows, radius, scheduler) : default;

        bool removes = options.RemoveGround || options.PlaneDistance is not null;
        removal = removes ? new Removal<T>(Rows, scheduler) : default;
        if (options.RemoveGround && GroundFilter.Find(Rows, scheduler) is { } test)
        {
            ground = test.Terrain;
            removal.Take(test, scheduler);
        }
        planes = RemovePlanes(options, removal, seed, scheduler);

        var rest = removes ? removal.Rest : Rows;
        Voxels = options.VoxelSize is { } side ? new Voxels<T>(rest, side, scheduler) : null;
        Points = Voxels?.Centroids ?? rest;
    }

    /// <summary>Every row, with its pixel filled where that was asked for.</summary>
    public Columns<T> Rows { get; }

    /// <summary>What is clustered: the voxels' centroids, or else the rows with the removed ones blank.</summary>
    public Columns<T> Points { get; }

    public Voxels<T>? Voxels { get; }

    /// <summary>Where to cluster <see cref="Points"/> into: the rows' own findings, unless the points are voxels.</summary>
    public RowFindings FindingsFor(RowFindings rows, Arena arena) =>
        Voxels is null ? rows : new(arena.Rent<int>(Points.Rows), arena.Rent<bool>(rows.IsCore.IsEmpty ? 0 : Points.Rows));

    /// <summary>Gives each row what was found for its voxel, or the plane's label.</summary>
    public void CarryBack(RowFindings points, RowFindings rows)
    {
        if (Voxels is { } voxels)
        {
            voxels.CarryBack(points.Labels, rows.Labels, -1);
            voxels.CarryBack(points.IsCore, rows.IsCore, false);
        }
        removal.Label(rows.Labels, CloudSteps.PlaneLabel);
    }

    /// <summary>Labels the invalid pixels that had to wait for their neighbours' labels, and returns the number of all that were filled.</summary>
    public int AttachPixels(Span<int> labels, Scheduler scheduler) => fillsDepth ? depths.Attach(labels, scheduler) : 0;

    public Surfaces ToSurfaces() => new(ground, planes);

    private static Buffer<Slab> RemovePlanes(CloudOptions options, Removal<T> removal, int seed, Scheduler scheduler)
    {
        var (planes, count) = (scheduler.Scratch.Rent<Slab>(options.PlaneDistance is null ? 0 : options.Planes), 0);
        var (halfThickness, facing) = (options.PlaneDistance ?? 0, Point3.Of(options.PlaneNormal));
        while (count < planes.Length && PlaneRemoval.Find(removal.Rest, halfThickness, facing, seed, scheduler) is { } plane)
            removal.Take(planes[count++] = plane, scheduler);
        return planes.Slice(0, count);
    }
}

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
    /// <summary>Every row, with its pixel filled where that was asked for.</summary>
    public Columns<T> Rows { get; private init; }

    /// <summary>What is clustered: the voxels' centroids, or else the rows with the removed ones blank.</summary>
    public Columns<T> Points { get; private init; }

    public Voxels<T>? Voxels { get; private init; }

    private Terrain? Ground { get; init; }

    private Buffer<Slab> Planes { get; init; }

    private Removal<T> Removed { get; init; }

    private DepthFill<T> Depths { get; init; }

    private bool FillsDepth { get; init; }

    /// <param name="options">Which steps to take.</param>
    /// <param name="input">The fit's input.</param>
    /// <param name="rows">Its points, with any gaps filled.</param>
    /// <param name="radius">The distance within which points are neighbours, which tells one surface from two.</param>
    /// <param name="seed">The seed of the search for the plane.</param>
    /// <param name="scheduler">Threads and memory.</param>
    public static CloudSteps<T> Apply(
        CloudOptions options,
        scoped in FitInput<T> input,
        Columns<T> rows,
        double radius,
        int seed,
        Scheduler scheduler
    )
    {
        if (options.FillDepth && rows.SharesMemoryWith(input.Points))
            rows = scheduler.Copy(rows);
        var depths = options.FillDepth ? new DepthFill<T>(input, rows, radius, scheduler) : default;

        bool removes = options.RemoveGround || options.PlaneDistance is not null;
        var removal = removes ? new Removal<T>(rows, scheduler) : default;
        var ground = options.RemoveGround ? GroundFilter.Find(rows, scheduler) : null;
        if (ground is { } test)
            removal.Take(test, scheduler);
        var planes = RemovePlanes(options, removal, seed, scheduler);
        var rest = removes ? removal.Rest : rows;

        Voxels<T>? voxels = options.VoxelSize is { } side ? new Voxels<T>(rest, side, scheduler) : null;
        return new()
        {
            Rows = rows,
            Points = voxels?.Centroids ?? rest,
            Ground = ground?.Terrain,
            Planes = planes,
            Voxels = voxels,
            Removed = removal,
            Depths = depths,
            FillsDepth = options.FillDepth,
        };
    }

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
        Removed.Label(rows.Labels, CloudSteps.PlaneLabel);
    }

    /// <summary>Labels the invalid pixels that had to wait for their neighbours' labels, and returns the number of all that were filled.</summary>
    public int AttachPixels(Span<int> labels, Scheduler scheduler) => FillsDepth ? Depths.Attach(labels, scheduler) : 0;

    public Surfaces ToSurfaces() => new(Ground, Planes);

    private static Buffer<Slab> RemovePlanes(CloudOptions options, Removal<T> removal, int seed, Scheduler scheduler)
    {
        var (planes, count) = (scheduler.Scratch.Rent<Slab>(options.PlaneDistance is null ? 0 : options.Planes), 0);
        var (halfThickness, facing) = (options.PlaneDistance ?? 0, Point3.Of(options.PlaneNormal));
        while (count < planes.Length && PlaneRemoval.Find(removal.Rest, halfThickness, facing, seed, scheduler) is { } plane)
            removal.Take(planes[count++] = plane, scheduler);
        return planes.Slice(0, count);
    }
}

using System.Numerics;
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
/// The steps that turn a scan into objects, around any density-based algorithm: invalid pixels are filled, the plane is removed and the
/// rest is thinned to voxels; afterwards the labels are carried back to every point.
/// </summary>
internal readonly ref struct CloudSteps<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Every row, with its pixel filled where that was asked for.</summary>
    public Columns<T> Rows { get; private init; }

    /// <summary>What is clustered: the voxels' centroids, or else the rows with those on the plane blanked.</summary>
    public Columns<T> Points { get; private init; }

    public Slab? Plane { get; private init; }

    public Voxels<T>? Voxels { get; private init; }

    private Buffer<ulong> OnPlane { get; init; }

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
        var depths = options.FillDepth ? new DepthFill<T>(input.Points, rows, input.Source.Camera!, radius, scheduler) : default;

        Buffer<ulong> onPlane = default;
        var plane = options.PlaneDistance is { } distance ? PlaneRemoval.Find(rows, distance, seed, scheduler) : null;
        var rest = plane is { } slab ? PlaneRemoval.Remove(rows, slab, out onPlane, scheduler) : rows;

        Voxels<T>? voxels = options.VoxelSize is { } side ? new Voxels<T>(rest, side, scheduler) : null;
        return new()
        {
            Rows = rows,
            Points = voxels?.Centroids ?? rest,
            Plane = plane,
            Voxels = voxels,
            OnPlane = onPlane,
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
        PlaneRemoval.Label(OnPlane, rows.Labels, CloudSteps.PlaneLabel);
    }

    /// <summary>Labels the invalid pixels that had to wait for their neighbours' labels, and returns the number of all that were filled.</summary>
    public int AttachPixels(Span<int> labels, Scheduler scheduler) => FillsDepth ? Depths.Attach(labels, scheduler) : 0;
}

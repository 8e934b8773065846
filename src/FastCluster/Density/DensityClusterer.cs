using System.Collections.Immutable;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Fitting;

namespace FastCluster;

/// <summary>The options of the density-based algorithms: the metric, and the steps that prepare a point cloud.</summary>
public abstract record DensityClusterer : Clusterer
{
    private protected DensityClusterer() { }

    /// <summary>How far apart two rows are.</summary>
    public Metric Metric { get; init => field = Common.Metric.Check(value); } = Common.Metric.Default;

    /// <summary>Only the rows that meet all of these take part. The others keep their places, get −1, and count as excluded.</summary>
    public ImmutableArray<RowCondition> Where { get => Cloud.Conditions; init => Cloud = Cloud with { Conditions = value }; }

    /// <summary>Points that are nearer than this to the origin, in the first three columns and the input's units, are excluded too.</summary>
    public double MinRange { get => Cloud.MinRange; init => Cloud = Cloud with { MinRange = Common.MinRange.Check(value) }; }

    /// <summary>If set, points that are farther than this from the origin are excluded too.</summary>
    public double? MaxRange { get => Cloud.MaxRange; init => Cloud = Cloud with { MaxRange = Common.MaxRange.Check(value) }; }

    /// <summary>
    /// Whether the points on the ground get <see cref="Dbscan.PlaneLabel"/>, and are not clustered. It need not be flat. The first three columns
    /// must be metres, with z upwards.
    /// </summary>
    public bool RemoveGround { get => Cloud.RemoveGround; init => Cloud = Cloud with { RemoveGround = value }; }

    /// <summary>
    /// If set, the points this close to the largest plane in the first three columns get <see cref="Dbscan.PlaneLabel"/>, and are not
    /// clustered.
    /// </summary>
    public double? PlaneDistance { get => Cloud.PlaneDistance; init => Cloud = Cloud with { PlaneDistance = Common.PlaneDistance.Check(value) }; }

    /// <summary>How many planes <see cref="PlaneDistance"/> removes, each the largest of what is left.</summary>
    public int Planes { get => Cloud.Planes; init => Cloud = Cloud with { Planes = Common.Planes.Check(value) }; }

    /// <summary>Unless it is zero, only planes that face within ten degrees of this direction are removed.</summary>
    public Vector3 PlaneNormal { get => Cloud.PlaneNormal; init => Cloud = Cloud with { PlaneNormal = Common.CheckNormal(value) }; }

    /// <summary>
    /// If set, the centroids of cubes of this size in the first three columns are clustered, and each point takes its cube's label.
    /// </summary>
    public double? VoxelSize { get => Cloud.VoxelSize; init => Cloud = Cloud with { VoxelSize = Common.VoxelSize.Check(value) }; }

    /// <summary>Whether a depth frame's invalid pixels get a depth and a label, where valid ones support it.</summary>
    public bool FillDepth { get => Cloud.FillDepth; init => Cloud = Cloud with { FillDepth = value }; }

    internal override Metric MetricInUse => Metric;

    internal CloudOptions Cloud { get; private init; }

    /// <summary>Finds a label for each pixel of a depth frame.</summary>
    /// <typeparam name="TDepth">Any type of number; usually <see cref="ushort"/> or <see cref="float"/>.</typeparam>
    /// <param name="depth">The frame, row after row.</param>
    /// <param name="camera">The camera that took it.</param>
    /// <param name="labels">Receives a label for each pixel.</param>
    /// <param name="workspace">Threads and memory to use.</param>
    /// <param name="cancellationToken">Ends the fit early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The frame is not of the camera's size.</exception>
    public ClusterCounts Fit<TDepth>(
        ReadOnlySpan<TDepth> depth, DepthCamera camera, Span<int> labels, Workspace workspace, CancellationToken cancellationToken = default
    )
        where TDepth : unmanaged, INumber<TDepth>
    {
        ArgumentNullException.ThrowIfNull(camera);
        ArgumentNullException.ThrowIfNull(workspace);
        using var lease = Workspace.Enter(workspace, null, Progress, cancellationToken);
        return Count(lease.Inputs.FromDepth(depth, camera, lease.Scheduler), labels, lease.Scheduler);
    }

    internal static class Common
    {
        private const string RangeHelp = "Leave out the points that are nearer to the origin, or farther from it, than this.";

        public static readonly Setting<Metric> Metric = Setting.Of(
            "metric", FastCluster.Metric.Euclidean, Rule.OneOf<Metric>(), Shared.MetricHelp,
            (DensityClusterer self, Metric value) => self with { Metric = value }
        );

        public static readonly Setting<double> MinRange = Setting.Of(
            "range", 0.0, Rule.NotNegative, RangeHelp, (DensityClusterer self, double value) => self with { MinRange = value }
        ) with
        { Part = "min" };

        public static readonly Setting<double?> MaxRange = Setting.Of(
            "range", null, Rule.Positive, RangeHelp, (DensityClusterer self, double? value) => self with { MaxRange = value }
        ) with
        { Part = "max" };

        public static readonly Setting<bool> RemoveGround = Setting.Of(
            "remove-ground", false, Rule.Flag, "Label the ground -2, flat or not, and cluster the rest. It needs metres, with z upwards.",
            (DensityClusterer self, bool value) => self with { RemoveGround = value }
        );

        public static readonly Setting<double?> PlaneDistance = Setting.Of(
            "remove-plane", null, Rule.Positive, "Label the points within this distance of the largest plane -2, and cluster the rest.",
            (DensityClusterer self, double? value) => self with { PlaneDistance = value }
        );

        public static readonly Setting<int> Planes = Setting.Of(
            "planes", 1, Rule.Between(1, 1000), "How many planes to remove, the largest first.",
            (DensityClusterer self, int value) => self with { Planes = value }
        );

        public static readonly Setting<double>[] PlaneNormal = [NormalPart(0, "x"), NormalPart(1, "y"), NormalPart(2, "z")];

        public static readonly Setting<double?> VoxelSize = Setting.Of(
            "voxel", null, Rule.Positive, "Cluster the centroids of cubes of this size, and label each point by its cube.",
            (DensityClusterer self, double? value) => self with { VoxelSize = value }
        );

        public static readonly Setting<bool> FillDepth = Setting.Of(
            "fill-depth", false, Rule.Flag, "Give a frame's invalid pixels a depth and a label, where valid ones support it.",
            (DensityClusterer self, bool value) => self with { FillDepth = value }
        );

        public static readonly Setting[] CloudSteps = [MinRange, MaxRange, RemoveGround, PlaneDistance, Planes, .. PlaneNormal, VoxelSize, FillDepth];

        public static Vector3 CheckNormal(Vector3 normal)
        {
            for (int axis = 0; axis < PlaneNormal.Length; axis++)
                PlaneNormal[axis].Check(normal[axis], nameof(PlaneNormal));
            return normal;
        }

        private static Setting<double> NormalPart(int axis, string name) => Setting.Of(
            "plane-normal", 0.0, new(ValueKind.Number, "a finite number", value => float.IsFinite((float)value)),
            $"Remove only planes that face within {PlaneRemoval.MaxTiltDegrees} degrees of this direction.",
            (DensityClusterer self, double value) => self with { PlaneNormal = self.PlaneNormal.WithElement(axis, (float)value) }
        ) with
        { Part = name };
    }
}

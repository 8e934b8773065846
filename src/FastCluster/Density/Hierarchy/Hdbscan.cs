using System.Collections.Immutable;
using System.Numerics;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>
/// Exact HDBSCAN* (Campello, Moulavi and Sander 2013), which finds clusters of any shape and of differing densities, and needs no eps.
/// Clusters are numbered by their first row.
/// </summary>
public sealed record Hdbscan : Clusterer
{
    /// <summary>The fewest rows that make a cluster; by default the square root of the number of rows.</summary>
    public int? MinClusterSize { get; init => field = Own.MinClusterSize.Check(value); }

    /// <summary>A row's density is judged by its distance to this many rows, itself included; by default it grows slowly with the rows.</summary>
    public int? MinPoints { get; init => field = Own.MinPoints.Check(value); }

    /// <summary>How far apart two rows are.</summary>
    public Metric Metric { get; init => field = Own.Metric.Check(value); } = Own.Metric.Default;

    /// <summary>What to do with rows that lack some values.</summary>
    public HdbscanMissing Missing { get; init => field = Own.Missing.Check(value); } = Own.Missing.Default;

    /// <summary>Which branches of the condensed tree become the clusters.</summary>
    public ClusterSelection Selection { get; init => field = Own.Selection.Check(value); } = Own.Selection.Default;

    /// <summary>Clusters that are nearer to each other than this, in scaled units, stay together.</summary>
    public double SelectionEpsilon { get; init => field = Own.SelectionEpsilon.Check(value); } = Own.SelectionEpsilon.Default;

    /// <summary>A branch with more rows than this is passed over for its descendants.</summary>
    public int MaxClusterSize { get; init => field = Own.MaxClusterSize.Check(value); } = Own.MaxClusterSize.Default;

    /// <summary>Whether the root may be chosen, so that there is just one cluster.</summary>
    public bool AllowSingleCluster { get; init; } = Own.AllowSingleCluster.Default;

    /// <inheritdoc cref="Dbscan.Where"/>
    public ImmutableArray<RowCondition> Where { get => Cloud.Conditions; init => Cloud = Cloud with { Conditions = value }; }

    /// <inheritdoc cref="Dbscan.MinRange"/>
    public double MinRange { get => Cloud.MinRange; init => Cloud = Cloud with { MinRange = Own.Cloud.MinRange.Check(value) }; }

    /// <inheritdoc cref="Dbscan.MaxRange"/>
    public double? MaxRange { get => Cloud.MaxRange; init => Cloud = Cloud with { MaxRange = Own.Cloud.MaxRange.Check(value) }; }

    /// <inheritdoc cref="Dbscan.RemoveGround"/>
    public bool RemoveGround { get => Cloud.RemoveGround; init => Cloud = Cloud with { RemoveGround = value }; }

    /// <inheritdoc cref="Dbscan.PlaneDistance"/>
    public double? PlaneDistance { get => Cloud.PlaneDistance; init => Cloud = Cloud with { PlaneDistance = Own.Cloud.PlaneDistance.Check(value) }; }

    /// <inheritdoc cref="Dbscan.Planes"/>
    public int Planes { get => Cloud.Planes; init => Cloud = Cloud with { Planes = Own.Cloud.Planes.Check(value) }; }

    /// <inheritdoc cref="Dbscan.PlaneNormal"/>
    public Vector3 PlaneNormal { get => Cloud.PlaneNormal; init => Cloud = Cloud with { PlaneNormal = Own.Cloud.CheckNormal(value) }; }

    /// <inheritdoc cref="Dbscan.VoxelSize"/>
    public double? VoxelSize { get => Cloud.VoxelSize; init => Cloud = Cloud with { VoxelSize = Own.Cloud.VoxelSize.Check(value) }; }

    /// <inheritdoc cref="Dbscan.FillDepth"/>
    public bool FillDepth { get => Cloud.FillDepth; init => Cloud = Cloud with { FillDepth = value }; }

    internal override IReadOnlyList<Setting> Settings => Own.All;

    internal override Metric MetricInUse => Metric;

    internal SelectionRule SelectionRule => new(Selection, SelectionEpsilon, MaxClusterSize, AllowSingleCluster);

    internal CloudOptions Cloud { get; private init; }

    /// <inheritdoc/>
    public override HdbscanResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (HdbscanResult)FitAny(data, workspace, cancellationToken);

    /// <inheritdoc cref="Dbscan.Fit{TDepth}(ReadOnlySpan{TDepth}, DepthCamera, Span{int}, Workspace, CancellationToken)"/>
    public ClusterCounts Fit<TDepth>(
        ReadOnlySpan<TDepth> depth,
        DepthCamera camera,
        Span<int> labels,
        Workspace workspace,
        CancellationToken cancellationToken = default
    )
        where TDepth : unmanaged, INumber<TDepth> => FitFrame(depth, camera, labels, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        HdbscanFit<T>.Label(this, input, labels, scheduler);

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        HdbscanFit<T>.BuildResult(this, input, labels, scheduler);

    internal static class Own
    {
        public static readonly Setting<HdbscanMissing> Missing = Setting.Of(
            "missing",
            HdbscanMissing.Auto,
            Rule.OneOf<HdbscanMissing>(),
            Shared.MissingHelp,
            (Hdbscan self, HdbscanMissing value) => self with { Missing = value }
        );

        public static readonly Setting<int?> MinClusterSize = Setting.Of(
            "min-cluster-size",
            null,
            Rule.AtLeast(2),
            "The fewest rows that make a cluster.",
            (Hdbscan self, int? value) => self with { MinClusterSize = value }
        ) with
        { Otherwise = "the square root of the number of rows" };

        public static readonly Setting<int?> MinPoints = Setting.Of(
            "min-points",
            null,
            Rule.Count,
            "The neighbours that a row's density is judged by, itself included.",
            (Hdbscan self, int? value) => self with { MinPoints = value }
        ) with
        { Otherwise = "2, and one more for each doubling of the rows from 1,024" };

        public static readonly Setting<Metric> Metric = Setting.Of(
            "metric",
            FastCluster.Metric.Euclidean,
            Rule.OneOf<Metric>(),
            Shared.MetricHelp,
            (Hdbscan self, Metric value) => self with { Metric = value }
        );

        public static readonly Setting<ClusterSelection> Selection = Setting.Of(
            "selection",
            ClusterSelection.Eom,
            Rule.OneOf<ClusterSelection>(),
            "Take the most lasting clusters, or the smallest.",
            (Hdbscan self, ClusterSelection value) => self with { Selection = value }
        );

        public static readonly Setting<double> SelectionEpsilon = Setting.Of(
            "selection-eps",
            0.0,
            Rule.NotNegative,
            "Clusters nearer to each other than this stay together.",
            (Hdbscan self, double value) => self with { SelectionEpsilon = value }
        );

        public static readonly Setting<int> MaxClusterSize = Setting.Of(
            "max-cluster-size",
            int.MaxValue,
            Rule.AtLeast(2),
            "A larger cluster gives way to its parts.",
            (Hdbscan self, int value) => self with { MaxClusterSize = value }
        ) with
        { Otherwise = "no limit" };

        public static readonly Setting<bool> AllowSingleCluster = Setting.Of(
            "allow-single-cluster",
            false,
            Rule.Flag,
            "Let the result be just one cluster.",
            (Hdbscan self, bool value) => self with { AllowSingleCluster = value }
        );

        public static readonly CloudSettings<Hdbscan> Cloud = new(self => self.Cloud, (self, cloud) => self with { Cloud = cloud });

        public static readonly Setting[] All =
        [
            Missing,
            MinClusterSize,
            MinPoints,
            Metric,
            Selection,
            SelectionEpsilon,
            MaxClusterSize,
            AllowSingleCluster,
            .. Cloud.All,
            Shared.Scaling,
            Shared.Seed,
        ];
    }
}

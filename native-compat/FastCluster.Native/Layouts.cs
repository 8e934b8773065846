using static FastCluster.Clusterer;
using static FastCluster.DensityClusterer;
using static FastCluster.PartitionClusterer;

namespace FastCluster.Native;

/// <summary>The options structs of fastcluster.h, field for field. A test holds the two together.</summary>
internal static class Layouts
{
    private static readonly Field[] SharedFields = [new("scaling", FieldType.Int32, Shared.Scaling), new("seed", FieldType.Int32, Shared.Seed)];

    /// <summary>FC_PARTITION_FIELDS, which never changes. A new shared option goes at the end of each struct.</summary>
    private static readonly Field[] PartitionFields =
    [
        .. SharedFields,
        new("clusters", FieldType.Int32, Partition.Clusters),
        new("restarts", FieldType.Int32, Partition.Restarts),
        new("max_iterations", FieldType.Int32, Partition.MaxIterations),
        new("tolerance", FieldType.Double, Partition.Tolerance),
        new("initial_centers", FieldType.Pointer),
    ];

    private static readonly Field[] GapFields = [new("gap_means", FieldType.Pointer), new("gap_variances", FieldType.Pointer)];

    private static readonly Field[] OutdoorFields =
    [
        new("min_range", FieldType.Double, Common.MinRange),
        new("max_range", FieldType.Double, Common.MaxRange, Unset: 0),
        new("remove_ground", FieldType.Int32, Common.RemoveGround),
        new("planes", FieldType.Int32, Common.Planes, Unset: 0),
        .. Common.PlaneNormal.Select(part => new Field($"normal_{part.Part}", FieldType.Double, part)),
    ];

    public static readonly OptionLayout ForDbscan = new(
        "fc_dbscan_options",
        new Dbscan(epsilon: 1),
        firstBytes: 64,
        [
            .. SharedFields,
            new("missing", FieldType.Int32, Dbscan.Own.Missing),
            new("eps", FieldType.Double, Dbscan.Own.Epsilon),
            new("min_points", FieldType.Int32, Dbscan.Own.MinPoints),
            new("sequential", FieldType.Int32, Dbscan.Own.Sequential),
            new("min_cluster_size", FieldType.Int32, Dbscan.Own.MinClusterSize),
            new("max_cluster_size", FieldType.Int32, Dbscan.Own.MaxClusterSize),
            new("plane_distance", FieldType.Double, Common.PlaneDistance, Unset: 0),
            new("voxel_size", FieldType.Double, Common.VoxelSize, Unset: 0),
            new("fill_depth", FieldType.Int64, Common.FillDepth),
            new("metric", FieldType.Int64, Common.Metric),
            .. OutdoorFields,
            new("eps_growth", FieldType.Double, Dbscan.Own.EpsilonGrowth),
        ]
    );

    public static readonly OptionLayout ForHdbscan = new(
        "fc_hdbscan_options",
        new Hdbscan(),
        firstBytes: 72,
        [
            .. SharedFields,
            new("missing", FieldType.Int32, Hdbscan.Own.Missing),
            new("min_cluster_size", FieldType.Int32, Hdbscan.Own.MinClusterSize, Unset: 0),
            new("min_points", FieldType.Int32, Hdbscan.Own.MinPoints, Unset: 0),
            new("metric", FieldType.Int32, Common.Metric),
            new("selection", FieldType.Int32, Hdbscan.Own.Selection),
            new("selection_eps", FieldType.Double, Hdbscan.Own.SelectionEpsilon),
            new("max_cluster_size", FieldType.Int32, Hdbscan.Own.MaxClusterSize),
            new("allow_single_cluster", FieldType.Int32, Hdbscan.Own.AllowSingleCluster),
            new("plane_distance", FieldType.Double, Common.PlaneDistance, Unset: 0),
            new("voxel_size", FieldType.Double, Common.VoxelSize, Unset: 0),
            new("fill_depth", FieldType.Int64, Common.FillDepth),
            .. OutdoorFields,
        ]
    );

    public static readonly OptionLayout ForMeanShift = new(
        "fc_meanshift_options",
        new MeanShift(),
        firstBytes: 48,
        [
            .. SharedFields,
            new("missing", FieldType.Int32, MeanShift.Own.Missing),
            new("bandwidth", FieldType.Double, MeanShift.Own.Bandwidth, Unset: 0),
            new("tolerance", FieldType.Double, MeanShift.Own.Tolerance),
            new("kernel", FieldType.Int32, MeanShift.Own.Kernel),
            new("seeding", FieldType.Int32, MeanShift.Own.Seeding),
            new("max_iterations", FieldType.Int64, MeanShift.Own.MaxIterations),
            new("assign", FieldType.Int64, MeanShift.Own.Assignment),
            .. GapFields,
            new("seeds", FieldType.Pointer),
            new("seed_count", FieldType.Int32),
            new("min_bin_rows", FieldType.Int32),
        ]
    );

    public static readonly OptionLayout ForKMeans = new(
        "fc_kmeans_options",
        new KMeans(clusters: 1),
        firstBytes: 48,
        [
            .. PartitionFields,
            new("missing", FieldType.Int32, KMeans.Own.Missing),
            new("bins", FieldType.Int32, KMeans.Own.Bins),
            .. GapFields,
            new("metric", FieldType.Int64, KMeans.Own.Metric),
            new("earlier_model", FieldType.Pointer),
        ]
    );

    public static readonly OptionLayout ForFuzzy = new(
        "fc_fuzzy_options",
        new FuzzyCMeans(clusters: 1),
        firstBytes: 56,
        [
            .. PartitionFields,
            new("missing", FieldType.Int32, FuzzyCMeans.Own.Missing),
            new("model", FieldType.Int32, FuzzyCMeans.Own.Variant),
            new("fuzzifier", FieldType.Double, FuzzyCMeans.Own.Fuzzifier),
        ]
    );

    public static readonly OptionLayout ForMixture = new(
        "fc_mixture_options",
        new GaussianMixture(clusters: 1),
        firstBytes: 72,
        [
            .. PartitionFields,
            new("missing", FieldType.Int32, GaussianMixture.Own.Missing),
            new("covariance", FieldType.Int32, GaussianMixture.Own.Covariance),
            new("impute", FieldType.Int64, GaussianMixture.Own.Imputation),
            new("added_variance", FieldType.Double, GaussianMixture.Own.AddedVariance, Unset: -1),
            new("initial_model", FieldType.Pointer),
        ]
    );

    public static readonly OptionLayout ForMixed = new(
        "fc_mixed_options",
        new Kcmm(clusters: 1),
        firstBytes: 56,
        [
            .. PartitionFields,
            new("method", FieldType.Int32, Kcmm.Own.Method),
            new("donor", FieldType.Int32, Kcmm.Own.Donor),
            new("categorical_weight", FieldType.Double, Kcmm.Own.CategoricalWeight, Unset: -1),
        ]
    );
}

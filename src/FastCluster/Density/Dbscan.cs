using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>
/// Exact DBSCAN. On complete data the labels are scikit-learn's: clusters are numbered by their
/// first core row, and a border row takes the lowest number among its core neighbours.
/// </summary>
public sealed record Dbscan : DensityClusterer
{
    /// <summary>
    /// The label of the points that <see cref="DensityClusterer.PlaneDistance"/> or <see cref="DensityClusterer.RemoveGround"/> removes.
    /// </summary>
    public const int PlaneLabel = CloudSteps.PlaneLabel;

    /// <summary>Sets the two options that define a cluster.</summary>
    /// <param name="epsilon">The largest distance between neighbours.</param>
    /// <param name="minPoints">The neighbours that make a row core, itself included.</param>
    public Dbscan(double epsilon, int minPoints = Own.UsualMinPoints) => (Epsilon, MinPoints) = (epsilon, minPoints);

    /// <summary>The largest distance between neighbours, in scaled units.</summary>
    public double Epsilon { get; init => field = Own.Epsilon.Check(value)!.Value; }

    /// <summary>
    /// If above 0, two points are neighbours within the larger of <see cref="Epsilon"/> and this times the nearer one's range, which is its
    /// distance from the origin in the first three columns.
    /// </summary>
    public double EpsilonGrowth { get; init => field = Own.EpsilonGrowth.Check(value); }

    /// <summary>The neighbours that make a row core, itself included; or if the rows have weights, the weight among them that does.</summary>
    public int MinPoints { get; init => field = Own.MinPoints.Check(value); }

    /// <summary>What to do with rows that lack some values.</summary>
    public DbscanMissing Missing { get; init => field = Own.Missing.Check(value); } = Own.Missing.Default;

    /// <summary>Whether LI, CI and Mean fill rows one at a time in row order, as published, and not in parallel waves.</summary>
    public bool Sequential { get; init; } = Own.Sequential.Default;

    /// <summary>Clusters with fewer rows than this become noise.</summary>
    public int MinClusterSize { get; init => field = Own.MinClusterSize.Check(value); } = Own.MinClusterSize.Default;

    /// <summary>Clusters with more rows than this become noise.</summary>
    public int MaxClusterSize { get; init => field = Own.MaxClusterSize.Check(value); } = Own.MaxClusterSize.Default;

    internal override IReadOnlyList<Setting> Settings => Own.All;

    internal override bool TakesWeights => true;

    /// <summary>An eps to start from: the one at which the clusters come closest to those of <see cref="Hdbscan"/>.</summary>
    /// <inheritdoc cref="SuggestEpsilon(Dataset, Metric, int, Scaling, Workspace, CancellationToken)" path="/param"/>
    public static double SuggestEpsilon(
        Dataset data,
        int minPoints = Own.UsualMinPoints,
        Scaling scaling = Scaling.None,
        Workspace? workspace = null,
        CancellationToken cancellationToken = default
    ) => SuggestEpsilon(data, Metric.Euclidean, minPoints, scaling, workspace, cancellationToken);

    /// <summary>The same under any metric.</summary>
    /// <param name="data">The rows, which may lack values.</param>
    /// <param name="metric">The <see cref="Metric"/> that will be used.</param>
    /// <param name="minPoints">The <see cref="MinPoints"/> that will be used.</param>
    /// <param name="scaling">The <see cref="Clusterer.Scaling"/> that will be used.</param>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the work early with <see cref="OperationCanceledException"/>.</param>
    public static double SuggestEpsilon(
        Dataset data,
        Metric metric,
        int minPoints = Own.UsualMinPoints,
        Scaling scaling = Scaling.None,
        Workspace? workspace = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        Common.Metric.Check(metric, nameof(metric));
        Own.MinPoints.Check(minPoints, nameof(minPoints));
        Shared.Scaling.Check(scaling, nameof(scaling));
        return EpsilonChoice.For(new(epsilon: 1, minPoints) { Metric = metric, Scaling = scaling }, data, workspace, cancellationToken);
    }

    /// <inheritdoc/>
    public override DbscanResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (DbscanResult)FitAny(data, workspace, cancellationToken);

    internal override ClusterCounts Count<T>(Dataset<T> data, Span<int> labels, Span<bool> isCore, Scheduler scheduler) =>
        ClusterCounts.Of(DbscanFit<T>.Run(this, Prepare(data, scheduler), new(labels, isCore), scheduler).Found, labels, data);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        DbscanFit<T>.Run(this, input, new(labels), scheduler).Found;

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        DbscanFit<T>.BuildResult(this, input, labels, scheduler);

    internal static class Own
    {
        public const int UsualMinPoints = 5;

        public static readonly Setting<DbscanMissing> Missing = Setting.Of(
            "missing", DbscanMissing.Auto, Rule.OneOf<DbscanMissing>(), Shared.MissingHelp,
            (Dbscan self, DbscanMissing value) => self with { Missing = value }
        );

        public static readonly Setting<double?> Epsilon = Setting.Of(
            "eps", null, Rule.Positive, "The largest distance between neighbours.",
            (Dbscan self, double? value) => self with { Epsilon = value!.Value }
        ) with
        { Otherwise = "suggested from the data" };

        public static readonly Setting<double> EpsilonGrowth = Setting.Of(
            "eps-growth", 0.0, Rule.NotNegative, "Eps is at least this times the range of the nearer point, such as 0.02 for a vehicle's sweep.",
            (Dbscan self, double value) => self with { EpsilonGrowth = value }
        );

        public static readonly Setting<int> MinPoints = Setting.Of(
            "min-points", UsualMinPoints, Rule.Count, "The neighbours that make a row core, itself included.",
            (Dbscan self, int value) => self with { MinPoints = value }
        );

        public static readonly Setting<bool> Sequential = Setting.Of(
            "sequential", false, Rule.Flag, "With li, ci or mean: fill rows one at a time, in the file's order.",
            (Dbscan self, bool value) => self with { Sequential = value }
        );

        public static readonly Setting<int> MinClusterSize = Setting.Of(
            "min-cluster-size", 1, Rule.Count, "Smaller clusters become noise.",
            (Dbscan self, int value) => self with { MinClusterSize = value }
        );

        public static readonly Setting<int> MaxClusterSize = Setting.Of(
            "max-cluster-size", int.MaxValue, Rule.Count, "Larger clusters become noise.",
            (Dbscan self, int value) => self with { MaxClusterSize = value }
        ) with
        { Otherwise = "no limit" };

        public static readonly Setting[] All =
        [
            Missing, Epsilon, EpsilonGrowth, MinPoints, Common.Metric, Sequential, MinClusterSize, MaxClusterSize,
            .. Common.CloudSteps, Shared.Scaling, Shared.Seed,
        ];
    }
}

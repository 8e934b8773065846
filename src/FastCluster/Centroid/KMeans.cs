using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>k-means. On complete data, from the same starting centres, it takes the steps that scikit-learn's Lloyd algorithm takes.</summary>
public sealed record KMeans : PartitionClusterer
{
    /// <summary>Sets the number of clusters.</summary>
    /// <param name="clusters">The number of clusters to find.</param>
    public KMeans(int clusters)
        : base(clusters) { }

    /// <summary>Euclidean, or cosine for spherical k-means, which clusters the rows' directions around centres of unit length.</summary>
    public Metric Metric
    {
        get;
        init => field = Own.Metric.Check(value);
    } = Own.Metric.Default;

    /// <summary>What to do with rows that lack some values.</summary>
    public KMeansMissing Missing
    {
        get;
        init => field = Own.Missing.Check(value);
    } = Own.Missing.Default;

    /// <summary>For <see cref="KMeansMissing.MdeNmar"/>, the distribution of each column's missing values, in the input's units.</summary>
    public MdeDistance? GapDistribution { get; init; }

    /// <summary>The bins of each column's histogram, for <see cref="KMeansMissing.HistMde"/>.</summary>
    public int Bins
    {
        get;
        init => field = Own.Bins.Check(value);
    } = Own.Bins.Default;

    internal override IReadOnlyList<Setting> Settings => Own.All;

    internal override bool TakesWeights => true;

    internal override Metric MetricInUse => Metric;

    /// <inheritdoc/>
    public override KMeansResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (KMeansResult)FitAny(data, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        KMeansFit<T>.Run(this, input, labels, scheduler).Centers.Count;

    private protected override FitInput<T> Prepare<T>(Dataset<T> data, Scheduler scheduler) =>
        Metric == Metric.Cosine
            ? base.Prepare(data, scheduler).AsDirections(scheduler)
            : Magnitudes.NearOrigin(base.Prepare(data, scheduler), scheduler);

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        KMeansFit<T>.BuildResult(this, input, labels, scheduler);

    internal static class Own
    {
        public static readonly Setting<KMeansMissing> Missing = Setting.Of(
            "missing", KMeansMissing.Auto, Rule.OneOf<KMeansMissing>(), Shared.MissingHelp,
            (KMeans self, KMeansMissing value) => self with { Missing = value }
        );

        public static readonly Setting<int> Bins = Setting.Of(
            "bins", 10, Rule.Between(1, 10_000), "With hist-mde: the bins of each column's histogram.",
            (KMeans self, int value) => self with { Bins = value }
        );

        public static readonly Setting<Metric> Metric = Setting.Of(
            "metric",
            FastCluster.Metric.Euclidean,
            Rule.OneOf([nameof(FastCluster.Metric.Euclidean), nameof(FastCluster.Metric.Cosine)]),
            "With cosine, the rows' directions are clustered.",
            (KMeans self, Metric value) => self with { Metric = value }
        );
        public static readonly Setting[] All = [Missing, Metric, Bins, .. Partition.Common, Partition.Tolerance, Shared.Scaling, Shared.Seed];
    }
}

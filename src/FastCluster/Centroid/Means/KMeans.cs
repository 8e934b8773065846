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

    /// <summary>
    /// For <see cref="KMeansMissing.MdeNmar"/>, the distribution of each column's missing values, in the input's units. If null, that of its
    /// known values is used, with a warning.
    /// </summary>
    public MdeDistance? GapDistribution { get; init; }

    /// <summary>The bins of each column's histogram, for <see cref="KMeansMissing.HistMde"/>.</summary>
    public int Bins
    {
        get;
        init => field = Own.Bins.Check(value);
    } = Own.Bins.Default;

    /// <summary>If set, a fit is one step on from this, as <see cref="PartialFit"/> takes it.</summary>
    internal CenterModel? Earlier { get; private init; }

    internal override IReadOnlyList<Setting> Settings => Own.All;

    internal override bool TakesWeights => true;

    internal override Metric MetricInUse => Metric;

    /// <inheritdoc/>
    public override KMeansResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (KMeansResult)FitAny(data, workspace, cancellationToken);

    /// <summary>
    /// Takes one more batch of rows. Each centre moves to the mean of all the known values that it has been given so far, and keeps its number.
    /// </summary>
    /// <param name="batch">Any number of rows, with the earlier model's columns.</param>
    /// <param name="earlier">The model of the last result, whose scaling and metric still hold; or null, to begin with a whole fit.</param>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the fit early with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The model is not one of k-means, or the batch does not suit it.</exception>
    public KMeansResult PartialFit(
        Dataset batch,
        ClusterModel? earlier,
        Workspace? workspace = null,
        CancellationToken cancellationToken = default
    ) => GoingOnFrom(earlier).Fit(batch, workspace, cancellationToken);

    internal KMeans GoingOnFrom(ClusterModel? earlier) =>
        earlier is null ? this
        : earlier is CenterModel { ModeSeeking: null, ClusterCount: > 0 } model
            ? this with { Earlier = model, Clusters = model.ClusterCount, Metric = model.Schema.Metric }
        : throw new InvalidInputException("The earlier model is not one of k-means.");

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        Earlier is null
            ? KMeansFit<T>.Run(this, input, labels, scheduler).Centers.Count
            : PartialKMeans<T>.Step(this, Earlier, input, labels, scheduler).ClusterCount;

    private protected override FitInput<T> Prepare<T>(Dataset<T> data, Scheduler scheduler) =>
        Earlier is not null ? PartialKMeans<T>.Prepare(this, Earlier, data, scheduler)
        : Metric == Metric.Cosine ? base.Prepare(data, scheduler).AsDirections(scheduler)
        : Magnitudes.NearOrigin(base.Prepare(data, scheduler), scheduler);

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        Earlier is null
            ? KMeansFit<T>.BuildResult(this, input, labels, scheduler)
            : KMeansFit<T>.BuildPartialResult(this, Earlier, input, labels, scheduler);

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

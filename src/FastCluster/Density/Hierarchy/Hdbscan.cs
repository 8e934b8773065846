using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>
/// Exact HDBSCAN* (Campello, Moulavi and Sander 2013), which finds clusters of any shape and of differing densities, and needs no eps.
/// Clusters are numbered by their first row.
/// </summary>
public sealed record Hdbscan : DensityClusterer
{
    /// <summary>The fewest rows that make a cluster; by default the square root of the number of rows.</summary>
    public int? MinClusterSize { get; init => field = Own.MinClusterSize.Check(value); }

    /// <summary>A row's density is judged by its distance to this many rows, itself included; by default it grows slowly with the rows.</summary>
    public int? MinPoints { get; init => field = Own.MinPoints.Check(value); }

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

    internal override IReadOnlyList<Setting> Settings => Own.All;

    internal SelectionRule SelectionRule => new(Selection, SelectionEpsilon, MaxClusterSize, AllowSingleCluster);

    /// <inheritdoc/>
    public override HdbscanResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (HdbscanResult)FitAny(data, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        HdbscanFit<T>.Label(this, input, labels, scheduler);

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        HdbscanFit<T>.BuildResult(this, input, labels, scheduler);

    internal static class Own
    {
        public static readonly Setting<HdbscanMissing> Missing = Setting.Of(
            "missing", HdbscanMissing.Auto, Rule.OneOf<HdbscanMissing>(), Shared.MissingHelp,
            (Hdbscan self, HdbscanMissing value) => self with { Missing = value }
        );

        public static readonly Setting<int?> MinClusterSize = Setting.Of(
            "min-cluster-size", null, Rule.AtLeast(2), "The fewest rows that make a cluster.",
            (Hdbscan self, int? value) => self with { MinClusterSize = value }
        ) with
        { Otherwise = "the square root of the number of rows" };

        public static readonly Setting<int?> MinPoints = Setting.Of(
            "min-points", null, Rule.Count, "The neighbours that a row's density is judged by, itself included.",
            (Hdbscan self, int? value) => self with { MinPoints = value }
        ) with
        { Otherwise = "2, and one more for each doubling of the rows from 1,024" };

        public static readonly Setting<ClusterSelection> Selection = Setting.Of(
            "selection", ClusterSelection.Eom, Rule.OneOf<ClusterSelection>(), "Take the most lasting clusters, or the smallest.",
            (Hdbscan self, ClusterSelection value) => self with { Selection = value }
        );

        public static readonly Setting<double> SelectionEpsilon = Setting.Of(
            "selection-eps", 0.0, Rule.NotNegative, "Clusters nearer to each other than this stay together.",
            (Hdbscan self, double value) => self with { SelectionEpsilon = value }
        );

        public static readonly Setting<int> MaxClusterSize = Setting.Of(
            "max-cluster-size", int.MaxValue, Rule.AtLeast(2), "A larger cluster gives way to its parts.",
            (Hdbscan self, int value) => self with { MaxClusterSize = value }
        ) with
        { Otherwise = "no limit" };

        public static readonly Setting<bool> AllowSingleCluster = Setting.Of(
            "allow-single-cluster", false, Rule.Flag, "Let the result be just one cluster.",
            (Hdbscan self, bool value) => self with { AllowSingleCluster = value }
        );

        public static readonly Setting[] All =
        [
            Missing, MinClusterSize, MinPoints, Common.Metric, Selection, SelectionEpsilon, MaxClusterSize, AllowSingleCluster,
            .. Common.CloudSteps, Shared.Scaling, Shared.Seed,
        ];
    }
}

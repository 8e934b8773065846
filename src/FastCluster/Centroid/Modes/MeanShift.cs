using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>
/// Mean shift (Comaniciu and Meer 2002): seeds climb to the modes of the density, modes within a bandwidth of a denser one are
/// merged into it, and each row takes one of those that are left.
/// </summary>
public sealed record MeanShift : Clusterer
{
    /// <summary>Sets the bandwidth.</summary>
    /// <param name="bandwidth">The kernel's size, or null to estimate it.</param>
    public MeanShift(double? bandwidth = null) => Bandwidth = bandwidth;

    /// <summary>
    /// The kernel's size in scaled units. If null, the mean distance within which a row has 30% of the rows; half that for a Gaussian
    /// kernel.
    /// </summary>
    public double? Bandwidth
    {
        get;
        init => field = Own.Bandwidth.Check(value);
    }

    /// <summary>What to do with rows that lack some values.</summary>
    public MeanShiftMissing Missing
    {
        get;
        init => field = Own.Missing.Check(value);
    } = Own.Missing.Default;

    /// <summary>
    /// For <see cref="MeanShiftMissing.MdeNmar"/>, the mean and variance of each column's missing values, in the input's units. If null, those
    /// of its known values are used, with a warning.
    /// </summary>
    public MdeDistance? GapDistribution { get; init; }

    /// <summary>Which mode a row belongs to.</summary>
    public MeanShiftAssignment Assignment
    {
        get;
        init => field = Own.Assignment.Check(value);
    } = Own.Assignment.Default;

    /// <summary>How much a row pulls on a point.</summary>
    public MeanShiftKernel Kernel
    {
        get;
        init => field = Own.Kernel.Check(value);
    } = Own.Kernel.Default;

    /// <summary>Where to start to climb.</summary>
    public MeanShiftSeeding Seeding
    {
        get;
        init => field = Own.Seeding.Check(value);
    } = Own.Seeding.Default;

    /// <summary>The most steps from one seed.</summary>
    public int MaxIterations
    {
        get;
        init => field = Own.MaxIterations.Check(value);
    } = Own.MaxIterations.Default;

    /// <summary>A seed has arrived when a step is at most this share of the bandwidth.</summary>
    public double Tolerance
    {
        get;
        init => field = Own.Tolerance.Check(value);
    } = Own.Tolerance.Default;

    /// <summary>Complete rows to climb from, in the input's units and order of columns. They take the place of <see cref="Seeding"/>.</summary>
    internal Dataset? Seeds { get; init; }

    /// <summary>A bin with fewer rows than this is no seed.</summary>
    internal int MinBinRows { get; init; }

    internal override IReadOnlyList<Setting> Settings => Own.All;

    /// <inheritdoc/>
    public override MeanShiftResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (MeanShiftResult)FitAny(data, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        MeanShiftFit<T>.Run(this, input, labels, scheduler).Modes.Count;

    private protected override FitInput<T> Prepare<T>(Dataset<T> data, Scheduler scheduler) =>
        Magnitudes.NearOrigin(base.Prepare(data, scheduler), scheduler);

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        MeanShiftFit<T>.BuildResult(this, input, labels, scheduler);

    internal static class Own
    {
        public static readonly Setting<MeanShiftMissing> Missing = Setting.Of(
            "missing", MeanShiftMissing.Mde, Rule.OneOf<MeanShiftMissing>(), Shared.MissingHelp,
            (MeanShift self, MeanShiftMissing value) => self with { Missing = value }
        );

        public static readonly Setting<double?> Bandwidth = Setting.Of(
            "bandwidth", null, Rule.Positive, "The kernel's size.",
            (MeanShift self, double? value) => self with { Bandwidth = value }
        ) with
        { Otherwise = "estimated from the data" };

        public static readonly Setting<MeanShiftKernel> Kernel = Setting.Of(
            "kernel", MeanShiftKernel.Flat, Rule.OneOf<MeanShiftKernel>(), "How much a row pulls on a point.",
            (MeanShift self, MeanShiftKernel value) => self with { Kernel = value }
        );

        public static readonly Setting<MeanShiftSeeding> Seeding = Setting.Of(
            "seeding",
            MeanShiftSeeding.Auto,
            Rule.OneOf<MeanShiftSeeding>(),
            "Where to climb from; auto takes all rows up to 10,000, and bins beyond.",
            (MeanShift self, MeanShiftSeeding value) => self with { Seeding = value }
        );

        public static readonly Setting<MeanShiftAssignment> Assignment = Setting.Of(
            "assign", MeanShiftAssignment.Nearest, Rule.OneOf<MeanShiftAssignment>(), "Give a row the nearest mode, or the one that it climbs to.",
            (MeanShift self, MeanShiftAssignment value) => self with { Assignment = value }
        );

        public static readonly Setting<int> MaxIterations = Setting.Of(
            "max-iterations", 300, Rule.Count, "The most steps from one seed.",
            (MeanShift self, int value) => self with { MaxIterations = value }
        );

        public static readonly Setting<double> Tolerance = Setting.Of(
            "tolerance", 1e-3, Rule.NotNegative, "Stop when a step is at most this share of the bandwidth.",
            (MeanShift self, double value) => self with { Tolerance = value }
        );

        public static readonly Setting[] All =
        [
            Missing, Bandwidth, Kernel, Seeding, Assignment, MaxIterations, Tolerance, Shared.Scaling, Shared.Seed,
        ];
    }
}

using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Fuzzy;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>
/// Fuzzy c-means and its two relatives with covariances. A row belongs to every cluster by a degree, and is labelled by the highest.
/// </summary>
public sealed record FuzzyCMeans : PartitionClusterer
{
    /// <summary>Sets the number of clusters. The tolerance starts at 1e-12, since memberships are read to more digits than labels.</summary>
    /// <param name="clusters">The number of clusters to find.</param>
    public FuzzyCMeans(int clusters)
        : base(clusters) => Tolerance = Own.Tolerance.Default;

    /// <summary>The shapes that clusters may take.</summary>
    public FuzzyVariant Variant
    {
        get;
        init => field = Own.Variant.Check(value);
    } = Own.Variant.Default;

    /// <summary>What to do with rows that lack some values.</summary>
    public FuzzyMissing Missing
    {
        get;
        init => field = Own.Missing.Check(value);
    } = Own.Missing.Default;

    /// <summary>Above 1, and at most 100. Near 1, memberships are nearly all or nothing.</summary>
    public double Fuzzifier
    {
        get;
        init => field = Own.Fuzzifier.Check(value);
    } = Own.Fuzzifier.Default;

    /// <summary>Whether the result holds <see cref="FuzzyResult.Memberships"/>, which take eight bytes for each row and cluster.</summary>
    public bool KeepMemberships { get; init; }

    internal override IReadOnlyList<Setting> Settings => Own.All;

    internal override bool TakesWeights => true;

    /// <inheritdoc/>
    public override FuzzyResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (FuzzyResult)FitAny(data, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        FuzzyFit<T>.Run(this, input, new() { Labels = labels }, scheduler).Prototypes.Clusters;

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        FuzzyFit<T>.BuildResult(this, input, labels, scheduler);

    internal void CheckCombination()
    {
        if (Missing == FuzzyMissing.ClassSpecific && Variant != FuzzyVariant.Fmle)
        {
            throw new InvalidInputException(
                $"{nameof(FuzzyMissing.ClassSpecific)} needs the probabilities of {nameof(FuzzyVariant.Fmle)}, which {Variant} does not have."
            );
        }
    }

    internal static class Own
    {
        public static readonly Setting<FuzzyMissing> Missing = Setting.Of(
            "missing", FuzzyMissing.Available, Rule.OneOf<FuzzyMissing>(), Shared.MissingHelp,
            (FuzzyCMeans self, FuzzyMissing value) => self with { Missing = value }
        );

        public static readonly Setting<FuzzyVariant> Variant = Setting.Of(
            "model", FuzzyVariant.Fcm, Rule.OneOf<FuzzyVariant>(), "Balls, ellipsoids of equal volume, or normal distributions.",
            (FuzzyCMeans self, FuzzyVariant value) => self with { Variant = value }
        );

        public static readonly Setting<double> Fuzzifier = Setting.Of(
            "fuzzifier", 2, new(ValueKind.Number, "above 1 and at most 100", value => value is > 1 and <= 100), "How soft the memberships are.",
            (FuzzyCMeans self, double value) => self with { Fuzzifier = value }
        );

        public static readonly Setting<double> Tolerance = Partition.Tolerance with { Default = 1e-12 };

        public static readonly Setting[] All = [Missing, Variant, Fuzzifier, .. Partition.Common, Tolerance, Shared.Scaling, Shared.Seed];
    }
}

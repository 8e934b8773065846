using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Mixtures;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>
/// A mixture of normal distributions, fitted by EM to the values that are known (Ghahramani and Jordan 1994). On complete data, from the
/// same start, it takes scikit-learn's steps. Here <see cref="PartitionClusterer.Tolerance"/> is the least gain in the mean
/// log-likelihood that is worth another step.
/// </summary>
public sealed record GaussianMixture : PartitionClusterer
{
    /// <summary>Sets the number of components.</summary>
    /// <param name="clusters">The number of components to fit.</param>
    public GaussianMixture(int clusters)
        : base(clusters) { }

    /// <summary>The shapes that components may take.</summary>
    public CovarianceKind Covariance { get; init => field = Own.Covariance.Check(value); } = Own.Covariance.Default;

    /// <summary>What to do with rows that lack some values.</summary>
    public MixtureMissing Missing { get; init => field = Own.Missing.Check(value); } = Own.Missing.Default;

    /// <summary>How <see cref="ClusterResult.Imputed"/> is filled. It has no effect on the fit.</summary>
    public MixtureImputation Imputation { get; init => field = Own.Imputation.Check(value); } = Own.Imputation.Default;

    /// <summary>
    /// What is added to each variance, in scaled units. By default it is 1e-6, or a thousandth of the least column's variance if that is
    /// less.
    /// </summary>
    public double? AddedVariance { get; init => field = Own.AddedVariance.Check(value); }

    /// <summary>A mixture of as many components, of the same kind, to start from in place of any seeding.</summary>
    public MixtureModel? InitialModel { get; init; }

    /// <summary>Whether the result holds <see cref="MixtureResult.Memberships"/>, which take eight bytes for each row and cluster.</summary>
    public bool KeepMemberships { get; init; }

    internal override IReadOnlyList<Setting> Settings => Own.All;

    internal override bool TakesWeights => true;

    /// <inheritdoc/>
    public override MixtureResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (MixtureResult)FitAny(data, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler)
    {
        MixtureFit<T>.Run(this, input, null, scheduler).Report(new() { Labels = labels }, scheduler);
        return Clusters;
    }

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        MixtureFit<T>.BuildResult(this, input, labels, scheduler);

    internal static class Own
    {
        public static readonly Setting<MixtureMissing> Missing = Setting.Of(
            "missing",
            MixtureMissing.Auto,
            Rule.OneOf<MixtureMissing>(),
            Shared.MissingHelp,
            (GaussianMixture self, MixtureMissing value) => self with { Missing = value }
        );

        public static readonly Setting<CovarianceKind> Covariance = Setting.Of(
            "covariance",
            CovarianceKind.Full,
            Rule.OneOf<CovarianceKind>(),
            "Any ellipsoids, ellipsoids along the columns, one ellipsoid for all, or balls.",
            (GaussianMixture self, CovarianceKind value) => self with { Covariance = value }
        );

        public static readonly Setting<MixtureImputation> Imputation = Setting.Of(
            "impute",
            MixtureImputation.Mean,
            Rule.OneOf<MixtureImputation>(),
            "Fill a gap with its expected value, or with a draw.",
            (GaussianMixture self, MixtureImputation value) => self with { Imputation = value }
        );

        public static readonly Setting<double?> AddedVariance = Setting.Of(
            "added-variance",
            null,
            Rule.NotNegative,
            "Added to each variance, which keeps a component from collapsing.",
            (GaussianMixture self, double? value) => self with { AddedVariance = value }
        ) with
        { Otherwise = "1e-6, or less for small values" };

        public static readonly Setting<double> Tolerance = Partition.Tolerance with
        {
            Help = "Stop when a step changes the mean log-likelihood by less than this.",
        };

        public static readonly Setting[] All =
            [Missing, Covariance, Imputation, AddedVariance, .. Partition.Common, Tolerance, Shared.Scaling, Shared.Seed];
    }
}

using System.Collections.Immutable;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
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
    /// <summary>Centres this close, as a share of the columns' variance, are one.</summary>
    private const double Coincident = 1e-6;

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

    /// <inheritdoc/>
    public override FuzzyResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (FuzzyResult)FitAny(data, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler)
    {
        CheckCombination();
        return new FuzzyFit<T>(this, input, new() { Labels = labels }, scheduler).Prototypes.Clusters;
    }

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        CheckCombination();
        float[] confidence = new float[labels.Length];
        double[] memberships = KeepMemberships ? FuzzyModel.NewMemberships(labels.Length, Math.Min(Clusters, labels.Length)) : [];
        var imputed = input.Mask.IncompleteRows > 0 && Missing != FuzzyMissing.Drop ? scheduler.Copy(input.Points) : default;
        var fit = new FuzzyFit<T>(
            this,
            input,
            new()
            {
                Labels = labels,
                Confidence = confidence,
                Memberships = memberships,
                Imputed = imputed,
            },
            scheduler
        );
        var model = new FuzzyModel(input.ToSchema(), Variant, Fuzzifier, Missing == FuzzyMissing.ClassSpecific, Clusters, fit.Prototypes.Values);
        string[] collapse = HasCoincidentCenters(fit.Prototypes.Centers, fit.Rows.MeanVariance)
            ? ["Some centres coincide. There may be fewer clusters than were asked for; in many columns, try a fuzzifier nearer 1."]
            : [];
        return new FuzzyResult(labels, input.Mask.BlankRows, imputed.Count > 0 ? input.ToImputed(imputed) : input.Source, model)
        {
            Memberships = ImmutableCollectionsMarshal.AsImmutableArray(memberships),
            Confidence = ImmutableCollectionsMarshal.AsImmutableArray(confidence),
            Objective = fit.Outcome.Objective,
            PartitionCoefficient = fit.PartitionCoefficient,
            Iterations = fit.Outcome.Iterations,
            Converged = fit.Outcome.Converged,
            Warnings = [.. collapse, .. Variant == FuzzyVariant.Fcm ? fit.Rows.RangeWarnings(input.Source, Scaling) : []],
        };
    }

    private static bool HasCoincidentCenters(Columns<double> centers, double variance) =>
        Enumerable
            .Range(0, centers.Count)
            .Any(first =>
                Enumerable
                    .Range(0, first)
                    .Any(second => Math.Pow(TensorPrimitives.Distance<double>(centers[first], centers[second]), 2) <= Coincident * variance)
            );

    private void CheckCombination()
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

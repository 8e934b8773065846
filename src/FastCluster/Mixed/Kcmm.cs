using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Mixed;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>k-CMM (Dinh, Huynh and Sriboonchitta 2021), for numeric and categorical columns with missing values: it imputes, then clusters.</summary>
public sealed record Kcmm : PartitionClusterer
{
    /// <summary>
    /// Sets the number of clusters. Scaling starts as <see cref="Scaling.ZScore"/>, or one column of large values would decide everything.
    /// </summary>
    /// <param name="clusters">The number of clusters to find.</param>
    public Kcmm(int clusters)
        : base(clusters) => Scaling = Own.Scaling.Default;

    /// <summary>k-CMM itself, or its baseline.</summary>
    public MixedMethod Method
    {
        get;
        init => field = Own.Method.Check(value);
    } = Own.Method.Default;

    /// <summary>Which of the rows most like an incomplete one gives it its categories.</summary>
    public DonorChoice DonorChoice
    {
        get;
        init => field = Own.Donor.Check(value);
    } = Own.Donor.Default;

    /// <summary>
    /// What the categorical part of a dissimilarity is multiplied by. If null, it makes the average categorical column weigh as much as
    /// the average numeric one; with <see cref="Scaling.None"/> it is then 1, as in the paper.
    /// </summary>
    public double? CategoricalWeight
    {
        get;
        init => field = Own.CategoricalWeight.Check(value);
    }

    internal override IReadOnlyList<Setting> Settings => Own.All;

    internal override bool TakesCategories => true;

    /// <inheritdoc/>
    public override KcmmResult Fit(Dataset data, Workspace? workspace = null, CancellationToken cancellationToken = default) =>
        (KcmmResult)FitAny(data, workspace, cancellationToken);

    internal override Labelling Label<T>(in FitInput<T> input, Span<int> labels, Scheduler scheduler) =>
        KcmmFit.Run(this, input, labels, scheduler).Model.ClusterCount;

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler) =>
        KcmmFit.BuildResult(this, input, labels, scheduler);

    internal static class Own
    {
        public static readonly Setting<MixedMethod> Method = Setting.Of(
            "method", MixedMethod.Kcmm, Rule.OneOf<MixedMethod>(), "k-CMM, or k-prototypes with mean and mode fill.",
            (Kcmm self, MixedMethod value) => self with { Method = value }
        );

        public static readonly Setting<DonorChoice> Donor = Setting.Of(
            "donor", DonorChoice.Largest, Rule.OneOf<DonorChoice>(), "Fill categories from the row of the largest affinity, or draw one by it.",
            (Kcmm self, DonorChoice value) => self with { DonorChoice = value }
        );

        public static readonly Setting<double?> CategoricalWeight = Setting.Of(
            "categorical-weight", null, new(ValueKind.Number, "from 0 to 1e100", value => value is >= 0 and <= 1e100),
            "What categories weigh beside numbers.",
            (Kcmm self, double? value) => self with { CategoricalWeight = value }
        ) with
        { Otherwise = "as much; 1 under --scale none" };

        public static readonly Setting<Scaling> Scaling = Shared.Scaling with { Default = FastCluster.Scaling.ZScore };

        public static readonly Setting[] All = [Method, Donor, CategoricalWeight, .. Partition.Common, Partition.Tolerance, Scaling, Shared.Seed];
    }
}

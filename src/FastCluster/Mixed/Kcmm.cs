using System.Numerics;
using FastCluster.Centroid;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Mixed;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>k-CMM (Dinh, Huynh and Sriboonchitta 2021), for numeric and categorical columns with missing values: it imputes, then clusters.</summary>
public sealed record Kcmm : PartitionClusterer
{
    /// <summary>Sets the number of clusters. Scaling starts as <see cref="Scaling.ZScore"/>, or one wide column would decide everything.</summary>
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
        Run(input, labels, scheduler).Model.ClusterCount;

    private protected override ClusterResult Fit<T>(in FitInput<T> input, int[] labels, Scheduler scheduler)
    {
        var (model, table, outcome, weight) = Run(input, labels, scheduler);
        int[] places = new int[labels.Length];
        for (int row = 0, usable = 0; row < labels.Length; row++)
            places[row] = labels[row] < 0 ? -1 : usable++;
        var imputed = input.ToImputed((row, column) => places[row] < 0 ? double.NaN : table.ValueAt(places[row], column));
        return new KcmmResult(labels, input.Mask.BlankRows, imputed, model)
        {
            Objective = outcome.Objective,
            CategoricalWeight = weight,
            Iterations = outcome.Iterations,
            Converged = outcome.Converged,
            Warnings = [.. ShortfallWarnings(model.ClusterCount)],
        };
    }

    private (MixedModel Model, MixedTable Filled, RunOutcome Outcome, double Weight) Run<T>(
        in FitInput<T> input,
        Span<int> labels,
        Scheduler scheduler
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = new UsableRows<T>(input, completeOnly: false, scheduler);
        CheckAgainst(rows.Points.Rows, rows.Points.Count);
        var table = MixedTable.Of(rows.Points, new MixedLayout(input.Source.Categories), scheduler);
        double variance = table.Layout.Numeric.Select(column => rows.Summaries[column].Variance).DefaultIfEmpty().Average();
        if (rows.HasGaps && Method == MixedMethod.Kcmm)
            TreeImputation.Fill(table, this, scheduler);
        if (rows.HasGaps)
            table.FillPlainly(scheduler);

        var lloyd = new MixedLloyd(table, this, variance, scheduler);
        var sample = Seeding.SampleFor(table.Rows, Clusters, Seed, scheduler.Scratch);
        var seeds = new MixedSeeds(table, sample, lloyd.Weight, scheduler);
        (MixedModel? Model, RunOutcome Outcome) best = default;
        for (int run = 0; run < Runs; run++)
        {
            using var scope = scheduler.Scratch.Open();
            scheduler.BeginPhase("Seeding");
            var start = InitialCenters is null
                ? Draw(table, seeds, sample, new Rng(Seed, run), scheduler)
                : ReadInitialCenters(input.ToSchema(), table.Layout, scheduler);
            scheduler.BeginPhase("Moving centres");
            var outcome = lloyd.Run(start, MaxIterations, Tolerance * (variance > 0 ? variance : 1), scheduler);
            if (run > 0 && outcome.Objective >= best.Outcome.Objective)
                continue;
            rows.Scatter(lloyd.Labels, labels);
            var kept = Renumbering.DropUnused(labels, Clusters, scheduler);
            var (means, probabilities, costs) = lloyd.Describe(kept);
            best = (new MixedModel(input.ToSchema(), kept.Length, means, probabilities, costs), outcome);
        }
        return (best.Model!, table, best.Outcome, lloyd.Weight);
    }

    private MixedTable Draw(MixedTable table, MixedSeeds seeds, Buffer<int> sample, Rng rng, Scheduler scheduler)
    {
        var chosen = scheduler.Scratch.Rent<int>(Clusters);
        Seeding.Choose<double, MixedSeeds>(seeds, chosen, rng, scheduler);
        foreach (ref int row in chosen)
            row = sample[row];
        return table with { Numbers = scheduler.Gather(table.Numbers, chosen), Codes = scheduler.Gather(table.Codes, chosen) };
    }

    private MixedTable ReadInitialCenters(Schema schema, MixedLayout layout, Scheduler scheduler)
    {
        var (given, points) = (InitialCenters!, scheduler.Scratch.RentColumns<double>(Clusters, schema.Names.Length));
        foreach (var (column, codes) in schema.Recode(given).Index())
        {
            for (int cluster = 0; cluster < Clusters; cluster++)
            {
                points[cluster, column] = codes?[(int)given[cluster, column]] ?? schema.Scales[column].Apply(given[cluster, column]);
                if (codes is not null && points[cluster, column] < 0)
                {
                    throw new InvalidInputException(
                        $"{given.Describe(column)} of starting centre {cluster + 1} has a category that the data does not."
                    );
                }
            }
        }
        return MixedTable.Of(points, layout, scheduler);
    }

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
        ) with { Otherwise = "as much; 1 under --scale none" };

        public static readonly Setting<Scaling> Scaling = Shared.Scaling with { Default = FastCluster.Scaling.ZScore };

        public static readonly Setting[] All = [Method, Donor, CategoricalWeight, .. Partition.Common, Partition.Tolerance, Scaling, Shared.Seed];
    }
}

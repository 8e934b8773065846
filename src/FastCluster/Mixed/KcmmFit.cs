using System.Numerics;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Threading;

namespace FastCluster.Mixed;

/// <summary>One fit of k-CMM or k-prototypes, step by step.</summary>
/// <param name="Model">The clusters that have rows.</param>
/// <param name="Filled">The rows that have any value, with their gaps filled.</param>
/// <param name="Outcome">How the best run ended.</param>
/// <param name="Weight">What the categorical part of a dissimilarity was multiplied by.</param>
internal sealed record KcmmFit(MixedModel Model, MixedTable Filled, RunOutcome Outcome, double Weight)
{
    public static KcmmFit Run<T>(Kcmm options, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = UsableRows<T>.Select(input, completeOnly: false, scheduler);
        options.CheckAgainst(rows);
        var schema = input.ToSchema();
        var table = MixedTable.Of(rows.Points, new MixedLayout(schema.Categories), scheduler);
        double variance = table.Layout.Numeric.Select(column => rows.Summaries[column].Variance).DefaultIfEmpty().Average();

        if (rows.HasGaps)
            FillGaps(options, table, scheduler);

        var lloyd = new MixedLloyd(table, options, variance, scheduler);
        var starts = new MixedStarts(options, table, schema, lloyd.Weight, scheduler);
        var runs = new Runs(lloyd, starts, schema, options, options.Tolerance * (variance > 0 ? variance : 1), scheduler.Scratch);
        var outcome = RestartLoop.KeepBest(ref runs, options.Runs, scheduler);

        rows.Scatter(runs.Labels, labels);
        return new(runs.Model!, table, outcome, lloyd.Weight);
    }

    public static KcmmResult BuildResult<T>(Kcmm options, in FitInput<T> input, int[] labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (model, table, outcome, weight) = Run(options, input, labels, scheduler);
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
            Warnings = [.. options.ShortfallWarnings(model.ClusterCount)],
        };
    }

    /// <summary>Means and modes are all that k-prototypes uses, and what k-CMM falls back on.</summary>
    private static void FillGaps(Kcmm options, MixedTable table, Scheduler scheduler)
    {
        if (options.Method == MixedMethod.Kcmm)
            TreeImputation.Fill(table, options, scheduler);
        table.FillPlainly(scheduler);
    }

    private sealed class Runs(MixedLloyd lloyd, MixedStarts starts, Schema schema, Kcmm options, double tolerance, Arena arena) : IRestartable
    {
        private MixedTable start;

        public Buffer<int> Labels { get; } = arena.Rent<int>(lloyd.Labels.Length);

        public MixedModel? Model { get; private set; }

        public void Seed(int run, Scheduler scheduler) => start = starts.For(run, scheduler);

        public RunOutcome Improve(int run, Scheduler scheduler) => lloyd.Run(start, options.MaxIterations, tolerance, scheduler);

        public void Keep(Scheduler scheduler)
        {
            lloyd.Labels.Span.CopyTo(Labels);
            var kept = Renumbering.DropUnused(Labels, options.Clusters, scheduler);
            var (means, probabilities, costs) = lloyd.Describe(kept);
            Model = new MixedModel(schema, kept.Length, means, probabilities, costs);
        }
    }
}

using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Mixed;

/// <summary>One fit of k-CMM or k-prototypes, step by step.</summary>
/// <param name="Model">The clusters that have filled rows.</param>
/// <param name="Filled">The rows that have any value, with their gaps filled.</param>
/// <param name="Outcome">How the best run ended.</param>
/// <param name="Weight">What the categorical part of a dissimilarity was multiplied by.</param>
/// <param name="Summaries">Of each column, in scaled units.</param>
internal sealed record KcmmFit(MixedModel Model, MixedTable Filled, RunOutcome Outcome, double Weight, Buffer<ColumnSummary> Summaries)
{
    public static KcmmFit Run<T>(Kcmm options, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = new UsableRows<T>(input, completeOnly: false, scheduler);
        options.CheckAgainst(rows);
        var schema = input.ToSchema();
        var table = MixedTable.Of(rows.Points, new MixedLayout(schema.Categories), scheduler);
        double variance = table.Layout.Numeric.Select(column => rows.Summaries[column].Variance).DefaultIfEmpty().Average();
        if (rows.HasFarValues)
            variance = Math.Min(variance, rows.Spread);

        if (rows.HasGaps)
            FillGaps(options, table, scheduler);

        var lloyd = new MixedLloyd(table, options, variance, rows.HasFarValues, scheduler);
        var starts = new MixedStarts(options, table, schema, lloyd.Weight, scheduler);
        var runs = new Runs(lloyd, starts, schema, options, options.Tolerance * (variance > 0 ? variance : 1), scheduler.Scratch);
        var outcome = RestartLoop.KeepBest(ref runs, options.Runs, scheduler);

        rows.Scatter(runs.Labels, labels);
        if (rows.HasGaps)
            RelabelByKnownValues(runs.Model!, input, labels, scheduler);
        return new(runs.Model!, table, outcome, lloyd.Weight, rows.Summaries);
    }

    public static KcmmResult BuildResult<T>(Kcmm options, in FitInput<T> input, int[] labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (model, table, outcome, weight, summaries) = Run(options, input, labels, scheduler);
        int[] positions = new int[labels.Length];
        for (int row = 0, usable = 0; row < labels.Length; row++)
            positions[row] = labels[row] < 0 ? -1 : usable++;
        var imputed = input.ToImputed((row, column) => positions[row] < 0 ? double.NaN : table.ValueAt(positions[row], column));
        return new KcmmResult(labels, input.Source, imputed, model)
        {
            Objective = outcome.Objective,
            CategoricalWeight = weight,
            Iterations = outcome.Iterations,
            Converged = outcome.Converged,
            Warnings = [.. options.ShortfallWarnings(model.ClusterCount), .. FarValues.Warnings(input.Source, summaries, input.Scales)],
        };
    }

    /// <summary>Means and modes are all that k-prototypes uses, and what k-CMM falls back on.</summary>
    private static void FillGaps(Kcmm options, MixedTable table, Scheduler scheduler)
    {
        if (options.Method == MixedMethod.Kcmm)
            TreeImputation.Fill(table, options, scheduler);
        table.FillPlainly(scheduler);
    }

    /// <summary>Filled values have helped to shape the clusters, but are guesses. A row's own label rests on what it has, as in the model.</summary>
    private static void RelabelByKnownValues<T>(MixedModel model, in FitInput<T> input, Span<int> labels, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = RowSelection.Lacking(input.Mask, labels.Length, 1, input.Points.Count - 1, scheduler);
        var found = scheduler.Scratch.Rent<int>(rows.Length);
        scheduler.For(rows.Length, 1024, (Model: model, input.Points, Rows: rows, Found: found), static (ref job, chunk) =>
        {
            Span<double> row = chunk.Scratch.Rent<double>(job.Points.Count);
            for (int at = chunk.Start; at < chunk.End; at++)
            {
                job.Points.ReadDoubles(job.Rows[at], row);
                job.Found[at] = job.Model.PredictScaled(row, scores: default);
            }
        });
        for (int at = 0; at < rows.Length; at++)
            labels[rows[at]] = found[at];
    }

    private sealed class Runs(MixedLloyd lloyd, MixedStarts starts, Schema schema, Kcmm options, double tolerance, Arena arena) : IRestartable
    {
        private MixedTable start;

        public Buffer<int> Labels { get; } = arena.Rent<int>(lloyd.Labels.Length);

        public MixedModel? Model { get; private set; }

        public void Seed(int run, Scheduler scheduler) => start = starts.For(run);

        public RunOutcome Improve(int run, Scheduler scheduler) => lloyd.Run(start, options.MaxIterations, tolerance, scheduler);

        public void Keep(Scheduler scheduler)
        {
            lloyd.Labels.Span.CopyTo(Labels);
            Model = lloyd.ToModel(schema, Renumbering.DropUnused(Labels, options.Clusters, scheduler));
        }
    }
}

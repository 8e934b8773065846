using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.Density;
using FastCluster.Gaps;
using FastCluster.Pieces;

namespace FastCluster.Cli.Commands;

internal sealed class DbscanCommand()
    : DensityAlgorithm("dbscan", "Finds dense clusters of any shape, and noise.", new Dbscan(epsilon: 1)),
        IWorksInPieces
{
    public bool HasModel => false;

    protected override Clusterer WarmUpClusterer => new Dbscan(0.25, 12);

    public override Clusterer Configure(FitContext context)
    {
        var dbscan = (Dbscan)base.Configure(context);
        FindCamera(dbscan.Cloud, context.Input);
        if (dbscan is { Sequential: true, Missing: not (DbscanMissing.Li or DbscanMissing.Ci or DbscanMissing.Mean) })
            context.Terminal.Note("--sequential has no effect, except with --missing li, ci or mean.");
        if (Declared.ValueOf(Dbscan.Own.Epsilon, context.Parsed) is not null)
            return dbscan;

        using var progress = new ProgressLine(context.Terminal);

        // Centroids of neighbouring voxels can be two sides apart, however close the points were.
        double suggested = Math.Max(
            EpsilonChoice.For(dbscan with { Progress = progress }, context.Input.Data, context.Workspace, context.Cancellation),
            2 * dbscan.VoxelSize ?? 0
        );
        context.Terminal.Note(
            $"Using --eps {suggested}, {(suggested == 2 * dbscan.VoxelSize ? "twice the voxel size" : "suggested from the data")}."
        );
        return dbscan with { Epsilon = suggested };
    }

    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (dbscan, result) = ((Dbscan)clusterer, outcome.Result);
        outcome = outcome with
        {
            Method = MethodOf(dbscan),
            Details = () => DetailsOf(dbscan),
            KDistances = () =>
                (
                    KDistanceCurve.Of(context.Input.Data, dbscan.MinPoints, dbscan.Metric, dbscan.Scaling, context.Workspace, context.Cancellation),
                    dbscan.Epsilon
                ),
            Hint =
                result.ClusterCount == 0 && result.NoiseCount > 0
                    ? "Every row is noise. Try a larger --eps or a smaller --min-points; eps is in the data's own units unless --scale is given."
                : result.ClusterCount == 1 ? "There is only one cluster. For more, try a smaller --eps, or 'fastcluster hdbscan'."
                : null,
        };
        return WithSteps(outcome, dbscan.Missing, dbscan.Cloud);
    }

    public void CheckGiven(ParseResult parsed)
    {
        if (Declared.ValueOf(Dbscan.Own.Epsilon, parsed) is null)
            throw new UsageException($"Give --eps, since the rows do not all fit in {MemoryBudget.OptionName}. A run on a small area suggests one.");
    }

    public SpilledFit Begin(Clusterer clusterer, SpillResources resources)
    {
        PartitionPlan.Check((Dbscan)clusterer);
        return new SpilledDbscan((Dbscan)clusterer, resources);
    }

    public PiecewiseOutcome Describe(Clusterer clusterer, SpilledFit fit, Dataset first)
    {
        var (dbscan, figures) = ((Dbscan)clusterer, ((SpilledDbscan)fit).Figures);
        var details = DetailsOf(dbscan);
        details["metric"] = Options.Spelling(dbscan.Metric);
        details["missing"] = Options.Spelling(dbscan.Missing);
        details["tiles"] = figures.Partitions;
        details["halo_rows"] = figures.HaloRows;
        return new(
            $"{MethodOf(dbscan)}{Outcome.MeasuresOf(dbscan.Metric, first)}, in {TextSummary.Counted(figures.Partitions, "partition")}",
            dbscan.Missing == DbscanMissing.Auto ? "filled from adjacent or similar rows" : Outcome.TreatmentBy(dbscan.Missing),
            details
        );
    }

    private static string MethodOf(Dbscan dbscan) =>
        $"DBSCAN with eps {dbscan.Epsilon:G6}{(dbscan.Metric == Metric.Haversine ? " m" : "")}"
        + (dbscan.EpsilonGrowth > 0 ? $" or {dbscan.EpsilonGrowth:G6} of the range," : "")
        + $" and min-points {dbscan.MinPoints}";

    private static JsonObject DetailsOf(Dbscan dbscan) =>
        new() { ["eps"] = dbscan.Epsilon, ["eps_growth"] = dbscan.EpsilonGrowth, ["min_points"] = dbscan.MinPoints };
}

using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

/// <summary>The options of the commands that take <c>-k</c>.</summary>
internal abstract class PartitionAlgorithm(string name, string description, PartitionClusterer usual, KCriterion criterion)
    : Algorithm(name, description, usual)
{
    private readonly Option<(int Least, int Most)?> clusters = Options.Parsed<(int, int)?>(
        "-k",
        "n or from-to",
        $"The number of clusters, or a range to pick from by {criterion.Name}.",
        $"a whole number of at least 1, or a range from {criterion.Least} up such as 2-10",
        text =>
            text.Split('-', 2)
                .Select(end => int.TryParse(end, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : 0)
                .ToArray() switch
            {
                [>= 1 and var only] => (only, only),
                [var least, var most] when most >= least && least >= criterion.Least => (least, most),
                _ => null,
            }
    );

    private readonly Option<string?> init = Options.Text("--init", "file", "Starting centres, one a row, such as --centers writes.");
    private readonly JsonObject scores = [];

    public override IEnumerable<Option> Settings => [clusters, init, .. base.Settings];

    public override IEnumerable<Output> Outputs() => [Output.Centers()];

    public override IEnumerable<string> OtherInputs(ParseResult parsed) => parsed.GetValue(init) is { } path ? [path] : [];

    public sealed override Clusterer Configure(FitContext context)
    {
        var parsed = context.Parsed;
        var centers = parsed.GetValue(init) is { } path ? ReadCenters(path, context) : null;
        var (least, most) = parsed.GetValue(clusters)
            ?? (centers is { RowCount: > 0 } ? (centers.RowCount, centers.RowCount)
                : Resumes(parsed) ? (1, 1)
                : throw new UsageException("-k is required."));
        if (Resumes(parsed) && (most > least || centers is not null))
            throw new UsageException("--resume takes its centres from the model, and so neither --init nor a range for -k.");
        if (most > least && centers is not null)
            throw new UsageException("-k must be one number with --init.");

        var clusterer = Complete((PartitionClusterer)base.Configure(context) with { Clusters = least, InitialCenters = centers }, context);
        return most > least ? Pick(clusterer, most, context) : clusterer;
    }

    /// <summary>Whether it goes on from an earlier model.</summary>
    protected virtual bool Resumes(ParseResult parsed) => false;

    protected bool HasClusters(ParseResult parsed) => parsed.GetValue(clusters) is not null;

    /// <summary>Whether the number of clusters is left to be picked.</summary>
    protected bool HasRange(ParseResult parsed) => parsed.GetValue(clusters) is var (least, most) && most > least;

    /// <summary>Adds what the engine's settings do not cover.</summary>
    protected virtual PartitionClusterer Complete(PartitionClusterer clusterer, FitContext context) => clusterer;

    /// <summary>Adds what these algorithms have in common.</summary>
    protected Outcome WithRun(Outcome outcome) => (scores.Count > 0 ? outcome.With(criterion.Field, scores) : outcome).WithSteps();

    private static Dataset ReadCenters(string path, FitContext context)
    {
        var data = context.Input.Data;
        var table = TableReader.Read(path, EarlierReading.OfNames(data.ColumnNames).ApplyTo(new()), context.Cancellation);
        return InputOptions.About(path, () => MatchedTable.For(data, table));
    }

    private PartitionClusterer Pick(PartitionClusterer clusterer, int most, FitContext context)
    {
        using var progress = new ProgressLine(context.Terminal);
        var scoreOf = criterion.For(context);
        (int Clusters, double Score)? best = null;
        scores.Clear();
        for (int count = clusterer.Clusters; count <= most; count++)
        {
            double score = scoreOf(clusterer with { Clusters = count, Progress = progress });
            scores[$"{count}"] = score;
            best = best is var (_, bar) && (criterion.PrefersHigh ? score <= bar : score >= bar) ? best : (count, score);
        }
        var (picked, its) = best!.Value;
        context.Terminal.Note($"Using -k {picked}, which has the {(criterion.PrefersHigh ? "highest" : "lowest")} {criterion.Name}, {its:F3}.");
        return clusterer with { Clusters = picked };
    }
}

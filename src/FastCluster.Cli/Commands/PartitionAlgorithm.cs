using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using FastCluster.Cli.Running;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

/// <summary>The options of the commands that take <c>-k</c>.</summary>
internal abstract class PartitionAlgorithm(string name, string description, PartitionClusterer usual) : Algorithm(name, description, usual)
{
    private const int SilhouetteRows = 4000;

    private readonly Option<(int Least, int Most)?> clusters = Options.Parsed<(int, int)?>(
        "-k",
        "n|from-to",
        "The number of clusters, or a range to pick from by silhouette.",
        "a whole number of at least 1, or a range from 2 up such as 2-10",
        text =>
            text.Split('-', 2)
                .Select(end => int.TryParse(end, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : 0)
                .ToArray() switch
            {
                [>= 1 and var only] => (only, only),
                [>= 2 and var least, var most] when most >= least => (least, most),
                _ => null,
            }
    );

    private readonly Option<string?> init = Options.Text("--init", "file", "Starting centres, one a row, such as --centers writes.");
    private readonly JsonObject silhouettes = [];

    public override IEnumerable<Option> Settings => [clusters, init, .. base.Settings];

    public override IEnumerable<Output> Outputs() => [Output.Centers()];

    public override IEnumerable<string> OtherInputs(ParseResult parsed) => parsed.GetValue(init) is { } path ? [path] : [];

    public sealed override Clusterer Configure(FitContext context)
    {
        var parsed = context.Parsed;
        var centers = parsed.GetValue(init) is { } path ? ReadCenters(path, context) : null;
        var (least, most) = parsed.GetValue(clusters)
            ?? (centers is { RowCount: > 0 } ? (centers.RowCount, centers.RowCount) : throw new UsageException("-k is required."));
        if (most > least && centers is not null)
            throw new UsageException("-k must be one number with --init.");

        var clusterer = Complete((PartitionClusterer)base.Configure(context) with { Clusters = least, InitialCenters = centers }, context);
        return most > least ? PickBySilhouette(clusterer, most, context) : clusterer;
    }

    /// <summary>Adds what the engine's settings do not cover.</summary>
    protected virtual PartitionClusterer Complete(PartitionClusterer clusterer, FitContext context) => clusterer;

    /// <summary>Adds what these algorithms have in common.</summary>
    protected Outcome WithRun(Outcome outcome) => (silhouettes.Count > 0 ? outcome.With("silhouettes", silhouettes) : outcome).WithSteps();

    private static Dataset ReadCenters(string path, FitContext context)
    {
        var data = context.Input.Data;
        var table = TableReader.Read(path, EarlierReading.OfNames(data.ColumnNames).ApplyTo(new()), context.Cancellation);
        return InputOptions.About(path, () => ColumnMatch.For(data, table));
    }

    private PartitionClusterer PickBySilhouette(PartitionClusterer clusterer, int most, FitContext context)
    {
        var data = context.Input.Data;
        int[] labels = new int[data.RowCount];
        (int Clusters, double Score) best = (clusterer.Clusters, double.NegativeInfinity);
        var oneHot = data.Categories.Any(categories => categories is not null) ? new OneHotSample(data, clusterer.Scaling, SilhouetteRows) : null;
        silhouettes.Clear();
        for (int count = clusterer.Clusters; count <= most; count++)
        {
            (clusterer with { Clusters = count }).Fit(data, labels, context.Workspace, context.Cancellation);
            var (rows, groups, scaling) = oneHot is null ? (data, labels, clusterer.Scaling) : (oneHot.Data, oneHot.Pick(labels), Scaling.None);
            double score = Silhouette.Score(rows, groups, clusterer.MetricInUse, scaling, SilhouetteRows, context.Workspace, context.Cancellation)
                ?? 0;
            silhouettes[$"{count}"] = score;
            best = score > best.Score ? (count, score) : best;
        }
        context.Terminal.Note($"Using -k {best.Clusters}, which has the highest silhouette, {best.Score:F3}.");
        return clusterer with { Clusters = best.Clusters };
    }
}

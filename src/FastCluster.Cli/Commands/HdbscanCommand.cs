using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.Data;
using FastCluster.Gaps;
using FastCluster.IO.Tables;

namespace FastCluster.Cli.Commands;

internal sealed class HdbscanCommand()
    : DensityAlgorithm("hdbscan", "Finds clusters of any shape and density, and noise, with no eps.", new Hdbscan())
{
    private readonly Option<string?> tree = Options.Text("--tree", "file", "The spanning tree: from row, to row and mutual reachability distance.");
    private readonly Option<string?> scores = Options.Text(
        "--scores",
        "file",
        "Each row's strength in its cluster, outlier score and core distance."
    );
    private readonly Option<double[]?> cutEps = Options.List(
        "--cut-eps",
        "Also find the clusters of DBSCAN* at each of these eps, from the same fit.",
        "numbers of at least 0",
        Rule.NotNegative.Allows
    );
    private readonly Option<string?> cutLabels = Options.Text("--cut-labels", "file", "Their labels, with a column for each eps.");

    public override IEnumerable<Option> OwnOptions => [.. base.OwnOptions, cutEps];

    protected override Clusterer WarmUpClusterer => new Hdbscan { Missing = HdbscanMissing.Drop };

    public override IEnumerable<Output> Outputs() =>
        [
            Output.Table(tree, outcome => TreeTable((HdbscanResult)outcome.Result)),
            Output.Table(scores, outcome => ScoreTable((HdbscanResult)outcome.Result)),
            Output.Table(cutLabels, outcome => new("cuts", outcome.Labels.Length, [.. outcome.Cuts.Select(CutColumn)])),
        ];

    public override Clusterer Configure(FitContext context)
    {
        var hdbscan = (Hdbscan)base.Configure(context);
        if (context.Parsed.GetValue(cutLabels) is not null && context.Parsed.GetValue(cutEps) is null or [])
            throw new UsageException($"{cutLabels.Name} needs {cutEps.Name}.");
        FindCamera(hdbscan.Cloud, context.Input);
        return hdbscan;
    }

    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (hdbscan, result) = ((Hdbscan)clusterer, (HdbscanResult)outcome.Result);
        Cut[] cuts = [.. (context.Parsed.GetValue(cutEps) ?? []).Distinct().Select(eps => Cut.Of(result, eps))];
        outcome = outcome with
        {
            Method =
                $"HDBSCAN with min-cluster-size {result.MinClusterSize} and min-points {result.MinPoints}"
                + (hdbscan.Selection == ClusterSelection.Leaf ? ", taking the leaves" : "")
                + (hdbscan.SelectionEpsilon > 0 ? $", joined within {hdbscan.SelectionEpsilon:G6}" : ""),
            Details = () =>
                new()
                {
                    ["min_cluster_size"] = result.MinClusterSize,
                    ["min_points"] = result.MinPoints,
                    ["selection"] = Options.Spelling(hdbscan.Selection),
                    ["selection_eps"] = hdbscan.SelectionEpsilon,
                    ["cuts"] = JsonSummary.Array(cuts, cut => new JsonObject
                    {
                        ["eps"] = cut.Epsilon,
                        ["clusters"] = cut.Clusters,
                        ["noise"] = cut.Noise,
                    }),
                },
            Cuts = cuts,
            Hint = result.ClusterCount == 0 ? WhyAllNoise(hdbscan, result) : AboutPiles(hdbscan, result),
        };
        return WithSteps(outcome, hdbscan.Missing, hdbscan.Cloud);
    }

    private static string? AboutPiles(Hdbscan hdbscan, HdbscanResult result)
    {
        int piles = result.CondensedTree.Count(branch => branch is { End: 0, Label: >= 0 });
        if (hdbscan.SelectionEpsilon > 0 || 2 * piles <= result.ClusterCount || 4L * result.NoiseCount < result.Labels.Length)
            return null;
        double step = KDistanceCurve.RoundedUp(result.SpanningTree.FirstOrDefault(edge => edge.Distance > 0).Distance);
        return $"Most clusters are piles of equal rows. If the values have been rounded, try --selection-eps {step}.";
    }

    private static string? WhyAllNoise(Hdbscan hdbscan, HdbscanResult result) =>
        result.NoiseCount == 0 ? null
        : result.CondensedTree is [] || result.CondensedTree[^1].Size < result.MinClusterSize
            ? "Every row is noise: there are too few for this --min-cluster-size or --min-points."
        : result.CondensedTree is [_] && !hdbscan.AllowSingleCluster
            ? "Every row is noise, since they never split in two. Try a smaller --min-cluster-size, or --allow-single-cluster."
        : "Every row is noise. Try a larger --max-cluster-size.";

    private static Table TreeTable(HdbscanResult result) =>
        new(
            "tree",
            result.SpanningTree.Length,
            [
                new NumberColumn<double>("from", [.. result.SpanningTree.Select(edge => edge.From)]),
                new NumberColumn<double>("to", [.. result.SpanningTree.Select(edge => edge.To)]),
                new NumberColumn<double>("distance", [.. result.SpanningTree.Select(edge => edge.Distance)]),
            ]
        );

    private static Table ScoreTable(HdbscanResult result) =>
        new(
            "scores",
            result.Labels.Length,
            [
                new NumberColumn<double>("strength", [.. result.Strengths]),
                new NumberColumn<double>("outlier_score", [.. result.OutlierScores]),
                new NumberColumn<double>("core_distance", [.. result.CoreDistances]),
            ]
        );

    private static Column CutColumn(Cut cut) => new NumberColumn<int>($"eps_{cut.Epsilon}", [.. cut.Labels]);
}

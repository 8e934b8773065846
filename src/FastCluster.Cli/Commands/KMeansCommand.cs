using System.CommandLine;
using System.Text.Json.Nodes;
using FastCluster.Cli.Display;
using FastCluster.Cli.Running;
using FastCluster.IO;
using FastCluster.IO.Files;
using FastCluster.Pieces;

namespace FastCluster.Cli.Commands;

internal sealed class KMeansCommand()
    : PartitionAlgorithm("kmeans", "Splits the rows into k compact clusters.", new KMeans(1), KCriterion.Silhouette), IWorksInPieces
{
    private readonly GapOptions gaps = new();
    private readonly Option<string?> resume = Options.Text(
        "--resume",
        "model",
        "Take the rows as one more batch, and move this saved model's centres."
    );

    public override IEnumerable<Option> OwnOptions => [.. base.OwnOptions, resume];

    public override IEnumerable<Option> Settings => [.. base.Settings, .. gaps.All];

    public bool HasModel => true;

    /// <summary>Only the next model may replace the one that is resumed.</summary>
    public override IEnumerable<string> OtherInputs(ParseResult parsed) =>
        parsed.GetValue(resume) is { } earlier && !OutputFiles.AreSame(earlier, parsed.GetValue<string?>(Output.ModelOption))
            ? base.OtherInputs(parsed).Append(earlier)
            : base.OtherInputs(parsed);

    public override IEnumerable<(string Name, Clusterer Clusterer)> Strategies(Clusterer clusterer) =>
        from strategy in base.Strategies(clusterer)
        let own = (KMeans)strategy.Clusterer
        where own.Missing != KMeansMissing.MdeNmar || own.GapDistribution is not null
        select (strategy.Name, (Clusterer)(own.Missing == KMeansMissing.MdeNmar ? own : own with { GapDistribution = null }));

    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (kmeans, result) = ((KMeans)clusterer, (KMeansResult)outcome.Result);
        return WithRun(
            outcome with
            {
                Method = MethodOf(kmeans, context.Input.Data, result.Inertia),
                Treatment = TreatmentOf(kmeans),
                Details = () => DetailsOf(kmeans, result.Inertia),
            }
        );
    }

    public void CheckGiven(ParseResult parsed)
    {
        if (HasRange(parsed))
            throw MemoryBudget.NeedsAllRows("A range for -k");
    }

    public SpilledFit Begin(Clusterer clusterer, SpillResources resources)
    {
        LloydState.Check((KMeans)clusterer);
        return new SpilledKMeans((KMeans)clusterer, resources);
    }

    public PiecewiseOutcome Describe(Clusterer clusterer, SpilledFit fit, Dataset first)
    {
        var (kmeans, state) = ((KMeans)clusterer, ((SpilledKMeans)fit).State!);
        var (model, end) = (state.ToModel(first.ColumnNames, first.Reading), state.Progress);
        var details = DetailsOf(kmeans, end.Inertia);
        details["iterations"] = end.Steps;
        details["converged"] = end.Converged;
        details["centers"] = JsonSummary.Centers(model.ToCenters()!);
        return new($"{MethodOf(kmeans, first, end.Inertia)}; {Outcome.Ending(end.Converged, end.Steps)}", TreatmentOf(kmeans), details, model);
    }

    protected override bool Resumes(ParseResult parsed) => parsed.GetValue(resume) is not null;

    protected override PartitionClusterer Complete(PartitionClusterer clusterer, FitContext context)
    {
        var kmeans = ((KMeans)clusterer).GoingOnFrom(context.Parsed.GetValue(resume) is { } path ? ModelFile.Load(path) : null);
        if (HasClusters(context.Parsed) && kmeans.Clusters != clusterer.Clusters)
            throw new UsageException($"-k is {clusterer.Clusters}, but the model has {TextSummary.Counted(kmeans.Clusters, "cluster")}.");
        return gaps.Read(context, IsStrategy(KMeansMissing.MdeNmar, context)) is { } given
            ? kmeans with { Missing = KMeansMissing.MdeNmar, GapDistribution = given }
            : kmeans;
    }

    private static string MethodOf(KMeans kmeans, Dataset data, double inertia) =>
        $"k-means with k {kmeans.Clusters}{Outcome.MeasuresOf(kmeans.Metric, data)}, inertia {inertia:G6}";

    private static string TreatmentOf(KMeans kmeans) => kmeans.Missing == KMeansMissing.Auto ? Outcome.Compared : Outcome.TreatmentBy(kmeans.Missing);

    private static JsonObject DetailsOf(KMeans kmeans, double inertia) =>
        new()
        {
            ["k"] = kmeans.Clusters,
            ["metric"] = Options.Spelling(kmeans.Metric),
            ["missing"] = Options.Spelling(kmeans.Missing),
            ["inertia"] = inertia,
        };
}

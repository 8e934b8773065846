using System.CommandLine;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Commands;

internal sealed class KMeansCommand() : PartitionAlgorithm("kmeans", "Splits the rows into k compact clusters.", new KMeans(1), KCriterion.Silhouette)
{
    private readonly GapOptions gaps = new();

    public override IEnumerable<Option> Settings => [.. base.Settings, .. gaps.All];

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
                Method = $"k-means with k {kmeans.Clusters}{outcome.Measures}, inertia {result.Inertia:G6}",
                Treatment = kmeans.Missing == KMeansMissing.Auto ? Outcome.Compared : Outcome.TreatmentBy(kmeans.Missing),
                Details = () =>
                    new()
                    {
                        ["k"] = kmeans.Clusters,
                        ["metric"] = Options.Spelling(kmeans.Metric),
                        ["missing"] = Options.Spelling(kmeans.Missing),
                        ["inertia"] = result.Inertia,
                    },
            }
        );
    }

    protected override PartitionClusterer Complete(PartitionClusterer clusterer, FitContext context) =>
        gaps.Read(context, IsStrategy(KMeansMissing.MdeNmar, context)) is { } given
            ? (KMeans)clusterer with { Missing = KMeansMissing.MdeNmar, GapDistribution = given }
            : clusterer;
}

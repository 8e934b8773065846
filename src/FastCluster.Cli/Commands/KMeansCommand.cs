using System.CommandLine;
using FastCluster.Cli.Running;

namespace FastCluster.Cli.Commands;

internal sealed class KMeansCommand() : PartitionAlgorithm("kmeans", "Splits the rows into k compact clusters.", new KMeans(1))
{
    public override Outcome Describe(Clusterer clusterer, Outcome outcome, FitContext context)
    {
        var (kmeans, result) = ((KMeans)clusterer, (KMeansResult)outcome.Result);
        return WithRun(
            outcome with
            {
                Method = $"k-means with k {kmeans.Clusters}, inertia {result.Inertia:G6}",
                Treatment = kmeans.Missing == KMeansMissing.Auto ? Outcome.Compared : Outcome.TreatmentBy(kmeans.Missing),
                Details = () =>
                    new()
                    {
                        ["k"] = kmeans.Clusters,
                        ["missing"] = Options.Spelling(kmeans.Missing),
                        ["inertia"] = result.Inertia,
                    },
            }
        );
    }
}

using FastCluster.Threading;

namespace FastCluster.Choosing;

/// <summary>The Gaussian mixture of the lowest BIC on a complete sample.</summary>
/// <param name="Result">Its fit.</param>
/// <param name="IsFeatureless">Whether one normal distribution, or an even spread over the rows' box, describes them as well.</param>
internal sealed record MixtureTrial(MixtureResult Result, bool IsFeatureless)
{
    /// <summary>Full covariances are tried with this many rows for each entry of one. With fewer, they fit accidents.</summary>
    private const int RowsPerEntry = 10;

    private const int LeastRowsEach = 8;

    public int Clusters => Result.ClusterCount;

    public static MixtureTrial Run(Trials trials, Dataset sample, int mostClusters)
    {
        mostClusters = Math.Clamp(sample.RowCount / LeastRowsEach, 1, mostClusters);
        MixtureResult? best = null;
        double BicOf(int clusters, CovarianceKind kind)
        {
            var mixture = new GaussianMixture(clusters) { Covariance = kind, Restarts = 2, Tolerance = 1e-3, MaxIterations = 50, Seed = trials.Seed };
            var result = mixture.Fit(sample, trials.Workspace, trials.Cancellation);
            best = best?.Bic <= result.Bic ? best : result;
            return result.Bic;
        }

        Trials.Cheapest(1, mostClusters, clusters => BicOf(clusters, CovarianceKind.Tied));
        if (sample.RowCount >= RowsPerEntry * sample.ColumnCount * sample.ColumnCount)
            Trials.Cheapest(1, mostClusters, clusters => BicOf(clusters, CovarianceKind.Full));
        return new(best!, best!.ClusterCount == 1 || UniformBic(sample) <= best.Bic);
    }

    /// <summary>A constant column has no range, and gets the density that a mixture's added variance gives it.</summary>
    private static double UniformBic(Dataset sample) =>
        ColumnSummaries.Of(sample).Sum(column =>
            2 * Math.Log(sample.RowCount) + 2.0 * sample.RowCount * Math.Log(column.Range > 0 ? column.Range : Math.Sqrt(2e-6 * Math.PI))
        );
}

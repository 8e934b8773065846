using FastCluster.Cli.Running;
using FastCluster.Metrics;

namespace FastCluster.Cli.Commands;

/// <summary>How a number of clusters is picked from a range.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Field">The JSON field that lists each number's score.</param>
/// <param name="Least">The fewest clusters that it can score.</param>
/// <param name="PrefersHigh">Whether a higher score is the better.</param>
/// <param name="For">Gives what fits and scores a clusterer on an input.</param>
internal sealed record KCriterion(string Name, string Field, int Least, bool PrefersHigh, Func<FitContext, Func<PartitionClusterer, double>> For)
{
    private const int SilhouetteRows = 4000;

    public static readonly KCriterion Silhouette = new("silhouette", "silhouettes", Least: 2, PrefersHigh: true, context =>
        new SilhouetteTrial(context.Input.Data, SilhouetteRows, context.Workspace, context.Cancellation).Score
    );

    public static readonly KCriterion Bic = new("BIC", "bics", Least: 1, PrefersHigh: false, context => clusterer =>
        ((GaussianMixture)clusterer with { KeepMemberships = false }).Fit(context.Input.Data, context.Workspace, context.Cancellation).Bic
    );
}

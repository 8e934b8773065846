using FastCluster.Density;
using FastCluster.Gaps;
using FastCluster.Spatial;

namespace FastCluster.Choosing;

/// <summary>What HDBSCAN makes of a sample.</summary>
/// <param name="Recipe">The options that do the same on all the rows.</param>
/// <param name="Result">The fit on the sample.</param>
/// <param name="IsClear">Whether its clusters are too well separated for that to be chance.</param>
internal sealed record DensityTrial(Recipe Recipe, HdbscanResult Result, bool IsClear)
{
    /// <summary>Under this share of noise, the clusters have clean edges.</summary>
    private const double LittleNoise = 0.01;

    /// <summary>The <see cref="Plateau"/> that is enough between clean clusters, except in one column, where all clusters are clean.</summary>
    private const double CleanWidth = 1.25;

    public bool IsClean => NoiseShare < LittleNoise;

    public int Clusters => Result.ClusterCount;

    public double NoiseShare => (double)Result.NoiseCount / Result.Labels.Length;

    public static DensityTrial Run(Trials trials, Dataset sample, Metric metric)
    {
        var recipe = Recipe.Hdbscan.With(DensityClusterer.Common.Metric, metric);
        var result = ((Hdbscan)recipe.Clusterer).Fit(sample, trials.Workspace, trials.Cancellation);
        var (plateau, step) = Survey(result, trials);
        int size = plateau is { IsClear: true } clear ? clear.ClusterSize : result.MinClusterSize;

        // Without this, each group of rows that rounding made equal would be a cluster.
        bool hasDuplicates = step > 0 && result.CondensedTree.Any(branch => branch.End == 0);
        recipe = hasDuplicates ? recipe.With(Hdbscan.Own.SelectionEpsilon, KDistanceCurve.RoundedUp(step)) : recipe;
        bool isUsual = size == result.MinClusterSize;
        if (hasDuplicates || !isUsual)
            result = ((Hdbscan)recipe.Clusterer with { MinClusterSize = size }).Fit(sample, trials.Workspace, trials.Cancellation);

        double growth = (double)trials.UsableRows / sample.RowCount;
        recipe = isUsual && growth < 2 ? recipe : recipe.With(Hdbscan.Own.MinClusterSize, (int)(size * growth));
        var trial = new DensityTrial(recipe, result, plateau?.IsClear == true && result.ClusterCount > 1);
        return trial.IsClean && plateau?.Width >= CleanWidth && sample.ColumnCount > 1 ? trial with { IsClear = true } : trial;
    }

    private static (Plateau? Plateau, double Step) Survey(HdbscanResult result, Trials trials)
    {
        using var lease = Workspace.Enter(trials.Workspace, null, null, trials.Cancellation);
        var scheduler = lease.Scheduler;
        var edges = scheduler.Scratch.Copy(result.SpanningTree.AsSpan());
        var graph = ReachabilityTree.OfTree(edges, scheduler.Scratch.Copy(result.CoreDistances.AsSpan()), scheduler);
        double step = Plateau.RaiseToLatticeStep(graph.Edges);
        return (Plateau.Best(graph, result.MinPoints, scheduler), step);
    }
}

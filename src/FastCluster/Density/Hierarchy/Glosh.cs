using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// The outlier score GLOSH (Campello et al. 2015): one less the ratio of two distances, that at which the densest part of a point's last
/// cluster ends and that at which the point leaves it.
/// </summary>
internal static class Glosh
{
    public static double Score(in CondensedTree tree, int point) =>
        tree.Levels[point] == 0 ? 0 : Math.Max(1 - tree.Branches[tree.LastClusters[point]].Densest / tree.Levels[point], 0);

    /// <summary>Sets each branch's <see cref="Branch.Densest"/>.</summary>
    public static void FindDensest(in CondensedTree tree, int minClusterSize, Scheduler scheduler)
    {
        bool hasPiles = false;
        foreach (ref var branch in tree.Branches)
            (branch.Densest, hasPiles) = branch.End == 0 ? (double.PositiveInfinity, true) : (branch.End, hasPiles);
        if (hasPiles)
            FindEndsOfPiles(tree, minClusterSize, scheduler);
        foreach (var child in tree.Branches.Span[..^1])
            tree.Branches[child.Parent].Densest = Math.Min(tree.Branches[child.Parent].Densest, child.Densest);
    }

    /// <summary>
    /// A pile of equal points ends at distance 0, beside which every other point would score 1. So it counts as one point, and its cluster
    /// ends where it would then fall under the least size. If it never has that size, it ends halfway to its nearest other point.
    /// </summary>
    private static void FindEndsOfPiles(in CondensedTree tree, int minClusterSize, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var points = RowSelection.Where(tree.Levels.Length, tree, scheduler, static (in tree, point) =>
            tree.Levels[point] > 0 && tree.Branches[tree.LastClusters[point]].End == 0
        );
        Buffer<double> levels = scheduler.Scratch.Rent<double>(points.Length);
        for (int at = 0; at < points.Length; at++)
            levels[at] = tree.Levels[points[at]];
        levels.Span.Sort(points.Span);

        var sizes = scheduler.Scratch.Rent(tree.Branches.Length, 1);
        foreach (int point in points)
        {
            int cluster = tree.LastClusters[point], size = ++sizes[cluster];
            if (size == 2 || size == minClusterSize)
                tree.Branches[cluster].Densest = size == minClusterSize ? tree.Levels[point] : tree.Levels[point] / 2;
        }
    }
}

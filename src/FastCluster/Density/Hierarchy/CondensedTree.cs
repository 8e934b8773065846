using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// The clusters that a spanning tree falls into as its longest edges are removed, where a piece under the least size only counts as
/// points lost (Campello, Moulavi and Sander 2013). It lives in scratch memory.
/// </summary>
/// <param name="Branches">The clusters, children first.</param>
/// <param name="LastClusters">For each point, the last cluster that it is in.</param>
/// <param name="Levels">For each point, the distance below which it is not.</param>
internal readonly record struct CondensedTree(Buffer<Branch> Branches, Buffer<int> LastClusters, Buffer<double> Levels)
{
    private const int EdgesPerCheck = 1 << 16;

    /// <summary>With fewer points than the least size, there is still a root.</summary>
    public static CondensedTree Of(in ReachabilityTree graph, int minClusterSize, Scheduler scheduler)
    {
        var (arena, points) = (scheduler.Scratch, graph.Rows.Length);
        if (points == 0)
            return default;
        minClusterSize = Math.Min(minClusterSize, points);
        var tree = new CondensedTree(arena.Rent<Branch>(2 * (points / minClusterSize)), arena.Rent<int>(points), arena.Rent<double>(points));
        using var scope = arena.Open();
        var condenser = new TreeCondenser(tree.LastClusters, tree.Levels, tree.Branches, minClusterSize, arena);
        for (int edge = 0; edge < graph.Edges.Length; edge++)
        {
            if (edge % EdgesPerCheck == 0)
                scheduler.Checkpoint(edge, points);
            condenser.Take(graph.Edges[edge]);
        }
        tree = tree with { Branches = tree.Branches.Slice(0, condenser.Finish()) };
        tree.AddUpSizesAndStabilities();
        Glosh.FindDensest(tree, minClusterSize, scheduler);
        return tree;
    }

    private void AddUpSizesAndStabilities()
    {
        for (int point = 0; point < LastClusters.Length; point++)
        {
            ref var cluster = ref Branches[LastClusters[point]];
            cluster.Size++;
            cluster.Stability += 1 / Levels[point] - 1 / cluster.Birth;
        }
        foreach (var child in Branches.Span[..^1])
        {
            ref var parent = ref Branches[child.Parent];
            parent.Size += child.Size;
            parent.Stability += child.Size * (1 / child.Birth - 1 / parent.Birth);
        }
    }
}

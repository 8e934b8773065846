using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>All that HDBSCAN* finds among some points, in scratch memory.</summary>
/// <param name="Graph">The core distances and the spanning tree.</param>
/// <param name="Tree">The condensed tree.</param>
/// <param name="Rule">How its branches were chosen.</param>
/// <param name="Owners">For each branch, the chosen one that it is or descends from, if any.</param>
internal readonly record struct ClusterHierarchy(ReachabilityTree Graph, CondensedTree Tree, SelectionRule Rule, Buffer<int> Owners)
{
    public static ClusterHierarchy Of(in ReachabilityTree graph, int minClusterSize, SelectionRule rule, Scheduler scheduler)
    {
        scheduler.BeginPhase("Choosing clusters");
        var tree = CondensedTree.Of(graph, minClusterSize, scheduler);
        return new(graph, tree, rule, rule.Apply(tree.Branches, minClusterSize, scheduler.Scratch));
    }

    /// <summary>The chosen branch that holds a point, or <see cref="SelectionRule.Noise"/>.</summary>
    public int OwnerOf(int point) =>
        Owners[Tree.LastClusters[point]] is var owner && owner == Owners.Length - 1 && Tree.Levels[point] > Rule.LimitOf(Tree.Branches[owner])
            ? SelectionRule.Noise
            : owner;

    /// <summary>1 for a point that stays in its cluster to the end, less the sooner it leaves, and 0 for noise.</summary>
    public double Strength(int point) =>
        OwnerOf(point) is var owner && owner == SelectionRule.Noise ? 0
        : Tree.Levels[point] <= Tree.Branches[owner].End ? 1
        : Tree.Branches[owner].End / Tree.Levels[point];

    /// <summary>Labels the rows, numbering clusters by their first. Returns the chosen branch of each number.</summary>
    public Buffer<int> Label(Span<int> labels, Scheduler scheduler)
    {
        scheduler.Fill(labels, -1);
        for (int point = 0; point < Graph.Rows.Length; point++)
            labels[Graph.Rows[point]] = OwnerOf(point);
        return Renumbering.ByFirstRow(labels, Owners.Length, scheduler.Scratch);
    }
}

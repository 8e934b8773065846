using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density.Hierarchy;

/// <summary>The distances over which DBSCAN* comes about as close as it can to the clusters that HDBSCAN* chooses.</summary>
/// <param name="Low">The least of them.</param>
/// <param name="High">The next distance at which anything changes after the greatest.</param>
/// <param name="Agreement">How close, as an adjusted Rand index in which each noise point is alone.</param>
/// <param name="Coverage">The share of the points that are in those clusters.</param>
internal readonly record struct Plateau(double Low, double High, double Agreement, double Coverage)
{
    private const double Tolerance = 0.02;

    /// <summary>Far above the low end, only noise would be gained.</summary>
    private const double MostAboveLow = 1.5;

    public double Width => High / Low;

    public double Epsilon => Low == 0 ? High / 2 : Low * Math.Min(Math.Sqrt(Width), MostAboveLow);

    /// <summary>Null if the points never split into clusters of that size.</summary>
    public static Plateau? Of(in Reachability graph, int minClusterSize, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var hierarchy = ClusterHierarchy.Of(graph, minClusterSize, new(ClusterSelection.Eom, 0, int.MaxValue, false), scheduler);
        (long covered, double pairs) = (0, 0);
        for (int branch = 0; branch < hierarchy.Owners.Length; branch++)
        {
            if (hierarchy.Owners[branch] == branch && hierarchy.Tree.Branches[branch].Size is var size)
                (covered, pairs) = (covered + size, pairs + size * (size - 1.0) / 2);
        }
        if (covered == 0)
            return null;

        Span<double> agreements = Agreements(hierarchy, pairs, scheduler.Scratch);
        double best = TensorPrimitives.Max<double>(agreements);
        int first = 0,
            last = agreements.Length - 1;
        while (agreements[first] < best - Tolerance)
            first++;
        while (agreements[last] < best - Tolerance)
            last--;
        var edges = graph.Edges;
        return new(edges[first].Distance, edges[Math.Min(last + 1, edges.Length - 1)].Distance, best, (double)covered / graph.Rows.Length);
    }

    /// <summary>
    /// The agreement after each edge, or −1 if the next is as long. A cluster is a piece of the tree, so the pairs that an edge brings
    /// together are either all in one cluster or none of them are.
    /// </summary>
    private static Buffer<double> Agreements(in ClusterHierarchy hierarchy, double clusterPairs, Arena arena)
    {
        var (edges, points) = (hierarchy.Graph.Edges, hierarchy.Graph.Rows.Length);
        var agreements = arena.Rent<double>(edges.Length);
        var sizes = arena.Rent(points, 1);
        var sets = new SerialSets(arena.Rent<int>(points));
        double joinedPairs = 0,
            sharedPairs = 0;
        for (int at = 0; at < edges.Length; at++)
        {
            var (from, to, distance) = edges[at];
            int first = sets.Find(from),
                second = sets.Find(to);
            double gained = (double)sizes[first] * sizes[second];
            sets.Join(first, second);
            sizes[first] = sizes[second] += sizes[first];
            joinedPairs += gained;
            sharedPairs += hierarchy.OwnerOf(from) is not SelectionRule.Noise and var owner && owner == hierarchy.OwnerOf(to) ? gained : 0;

            double byChance = clusterPairs * joinedPairs / (points * (points - 1.0) / 2);
            bool isTied = at + 1 < edges.Length && edges[at + 1].Distance == distance;
            agreements[at] = isTied ? -1 : (sharedPairs - byChance) / ((clusterPairs + joinedPairs) / 2 - byChance);
        }
        return agreements;
    }
}

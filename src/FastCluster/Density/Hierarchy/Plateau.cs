using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>The distances over which DBSCAN* comes about as close as it can to the clusters that HDBSCAN* chooses.</summary>
/// <param name="ClusterSize">The least size of those clusters.</param>
/// <param name="Low">The least of the distances.</param>
/// <param name="High">The next distance at which anything changes after the greatest.</param>
/// <param name="Agreement">How close, as an adjusted Rand index in which each noise point is alone.</param>
/// <param name="Coverage">The share of the points that are in those clusters.</param>
internal readonly record struct Plateau(int ClusterSize, double Low, double High, double Agreement, double Coverage)
{
    private const double Tolerance = 0.02;

    /// <summary>Far above the low end, only noise would be gained.</summary>
    private const double MostAboveLow = 1.5;

    /// <summary>This many edges of the least length, if they are a quarter of all, show that the values have been rounded to it.</summary>
    private const int LatticeEdges = 8;

    private const int LeastClusterSize = 5;

    public double Width => High / Low;

    /// <summary>Whether one eps holds the clusters, and most of the points, over a long span. Chance seldom does that.</summary>
    public bool IsClear => this is { Agreement: >= 0.9, Coverage: >= 0.75, Width: >= 2 };

    public double Epsilon => Low == 0 ? High / 2 : Low * Math.Min(Math.Sqrt(Width), MostAboveLow);

    /// <summary>That of the usual cluster size, unless smaller clusters are clear, hold over a longer span and lose no points; or null.</summary>
    public static Plateau? Best(in ReachabilityTree graph, int minPoints, Scheduler scheduler)
    {
        int least = Math.Max(minPoints, LeastClusterSize),
            size = Math.Max(HdbscanSizes.For(graph.Rows.Length, null, minPoints).MinClusterSize, minPoints);
        var best = Of(graph, size, scheduler);
        while (size > least)
        {
            size = Math.Max(size / 3, least);
            if (Of(graph, size, scheduler) is { IsClear: true } finer && !(best?.Width >= finer.Width || best?.Coverage > finer.Coverage))
                best = finer;
        }
        return best;
    }

    /// <summary>
    /// Rows that rounding made equal are no denser than its step, and would otherwise each be a cluster of their own. This raises their
    /// edges to that step and returns it, or 0 if the values do not look rounded.
    /// </summary>
    public static double RaiseToLatticeStep(Buffer<TreeEdge> edges)
    {
        var positive = Positive(edges);
        int enough = Math.Max(LatticeEdges, positive.Length / 4);

        // Decimals that are one step apart differ in their last bits.
        double step = positive.Length < enough ? 0 : 1.01 * positive[0].Distance;
        if (step == 0 || positive[enough - 1].Distance > step)
            return 0;
        foreach (ref var edge in edges)
            edge = edge with { Distance = Math.Max(edge.Distance, step) };
        return step;
    }

    public static ReadOnlySpan<TreeEdge> Positive(ReadOnlySpan<TreeEdge> sorted)
    {
        while (sorted is [{ Distance: 0 }, .. var rest])
            sorted = rest;
        return sorted;
    }

    private static Plateau? Of(in ReachabilityTree graph, int minClusterSize, Scheduler scheduler)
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
        int first = 0, last = agreements.Length - 1;
        while (agreements[first] < best - Tolerance)
            first++;
        while (agreements[last] < best - Tolerance)
            last--;
        var edges = graph.Edges;
        double high = edges[Math.Min(last + 1, edges.Length - 1)].Distance;
        return new(minClusterSize, edges[first].Distance, high, best, (double)covered / graph.Rows.Length);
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
        var sets = new SerialUnionFind(arena.Rent<int>(points));
        double joinedPairs = 0, sharedPairs = 0;
        for (int at = 0; at < edges.Length; at++)
        {
            var (from, to, distance) = edges[at];
            int first = sets.Find(from), second = sets.Find(to);
            double gained = (double)sizes[first] * sizes[second];
            sets.Union(first, second);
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

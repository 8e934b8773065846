using System.Runtime.InteropServices;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Spatial;
using static FastCluster.Native.Boundary;

namespace FastCluster.Native;

/// <summary>The functions that find clusters in a spanning tree, without fitting again.</summary>
internal static unsafe class Trees
{
    [UnmanagedCallersOnly(EntryPoint = "fc_tree_cut")]
    public static Status Cut(nint tree, double epsilon, int minClusterSize, nint output) =>
        Guard((tree, epsilon, minClusterSize, output), static call =>
        {
            var (tree, target) = (Read<Tree>(call.tree, "tree"), Read<Output>(call.output, "output"));
            Rule.NotNegative.Check(call.epsilon, "eps");
            Rule.Count.Check(call.minClusterSize, "min_cluster_size");
            using var lease = Workspace.Enter(null, null, null, default);
            var edges = tree.ReadEdges(lease.Scheduler.Scratch);
            var labels = target.LabelsOf(tree.Rows);
            int clusters = TreeCut.Label(edges, tree.Cores, call.epsilon, call.minClusterSize, labels, lease.Scheduler);
            target.Write(CountsOf(clusters, labels));
            Write(target, call.output, "output");
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_tree_select")]
    public static Status Select(nint tree, nint options, nint output) =>
        Guard((tree, options, output), static call =>
        {
            var (tree, target) = (Read<Tree>(call.tree, "tree"), Read<Output>(call.output, "output"));
            var hdbscan = (Hdbscan)Layouts.ForHdbscan.Read(call.options);
            using var lease = Workspace.Enter(null, null, null, default);
            var scheduler = lease.Scheduler;
            var edges = tree.ReadEdges(scheduler.Scratch);
            var graph = ReachabilityTree.OfTree(edges, scheduler.Scratch.Copy<double>(tree.Cores), scheduler);
            int size = HdbscanSizes.For(graph.Rows.Length, hdbscan.MinClusterSize, hdbscan.MinPoints, hdbscan.MaxClusterSize).MinClusterSize;
            var hierarchy = ClusterHierarchy.Of(graph, size, hdbscan.SelectionRule, scheduler);

            var labels = target.LabelsOf(tree.Rows);
            target.Write(CountsOf(hierarchy.Label(labels, scheduler).Length, labels));
            var figures = new HierarchyFigures(hierarchy, null, tree.Rows, unit: 1, scheduler);
            target.Write(figures.Strengths([], [], [], []), figures.OutlierScores());
            Write(target, call.output, "output");
        });

    private static ClusterCounts CountsOf(int clusters, ReadOnlySpan<int> labels) => new(clusters, labels.Count(-1), BlankCount: 0);
}

using System.Collections.Immutable;
using FastCluster.Data;
using FastCluster.Threading;
using static System.Runtime.InteropServices.ImmutableCollectionsMarshal;

namespace FastCluster.Density;

/// <summary>Copies what a result shows of a hierarchy out of scratch memory: by row, and in the units of the options.</summary>
internal readonly struct HierarchyFigures
{
    private const int MostExits = 20_000;

    private readonly ClusterHierarchy hierarchy;
    private readonly Buffer<int>? voxelOfRow;
    private readonly int points;
    private readonly double unit;
    private readonly Scheduler scheduler;

    /// <param name="hierarchy">The hierarchy.</param>
    /// <param name="voxelOfRow">Null if the points that were scanned are the rows.</param>
    /// <param name="points">Their number, those that took no part included.</param>
    /// <param name="unit">What distances were divided by.</param>
    /// <param name="scheduler">Threads and memory.</param>
    public HierarchyFigures(in ClusterHierarchy hierarchy, Buffer<int>? voxelOfRow, int points, double unit, Scheduler scheduler)
    {
        (this.hierarchy, this.voxelOfRow, this.points, this.unit, this.scheduler) = (hierarchy, voxelOfRow, points, unit, scheduler);
        PointCores = ByPoint(double.NaN, static (in hierarchy, point) => hierarchy.Graph.Cores[point]);
    }

    private delegate double Figure(in ClusterHierarchy hierarchy, int point);

    /// <summary>The core distance of each point that was scanned, in the units of the scan.</summary>
    public double[] PointCores { get; }

    public double[] Limits(Buffer<int> chosen)
    {
        double[] limits = new double[chosen.Length];
        for (int cluster = 0; cluster < limits.Length; cluster++)
            limits[cluster] = hierarchy.Rule.LimitOf(hierarchy.Tree.Branches[chosen[cluster]]);
        return limits;
    }

    /// <summary>A row that the vote moved is as strongly in its cluster as the vote was for it.</summary>
    public ImmutableArray<double> Strengths(ReadOnlySpan<int> beforeVote, ReadOnlySpan<int> kept, int[] labels, float[] confidence)
    {
        double[] strengths = ByRow(ByPoint(0, static (in hierarchy, point) => hierarchy.Strength(point)), 0);
        for (int row = 0; row < beforeVote.Length; row++)
        {
            if (labels[row] < 0 || kept[labels[row]] != beforeVote[row])
                strengths[row] = labels[row] < 0 ? 0 : confidence[row];
        }
        return AsImmutableArray(strengths);
    }

    public ImmutableArray<double> OutlierScores() =>
        AsImmutableArray(ByRow(ByPoint(0, static (in hierarchy, point) => Glosh.Score(hierarchy.Tree, point)), 0));

    public ImmutableArray<double> CoreDistances()
    {
        double factor = unit;
        return AsImmutableArray(ByRow(unit == 1 ? PointCores : Array.ConvertAll(PointCores, core => core * factor), double.NaN));
    }

    public ImmutableArray<TreeEdge> SpanningTree()
    {
        var edges = new TreeEdge[hierarchy.Graph.Edges.Length];
        var (graph, factor) = (hierarchy.Graph, unit);
        scheduler.For(edges.Length, Scheduler.LightGrain, edges, (ref edges, chunk) =>
        {
            for (int at = chunk.Start; at < chunk.End; at++)
                edges[at] = new(graph.Rows[graph.Edges[at].From], graph.Rows[graph.Edges[at].To], graph.Edges[at].Distance * factor);
        });
        return voxelOfRow is { } voxels ? OverRows(edges, voxels) : AsImmutableArray(edges);
    }

    public ImmutableArray<TreeBranch> CondensedTree(Buffer<int> chosen, Buffer<int> kept)
    {
        var branches = new TreeBranch[hierarchy.Tree.Branches.Length];
        var labels = scheduler.Scratch.Rent(branches.Length, -1);
        for (int label = 0; label < kept.Length; label++)
            labels[chosen[kept[label]]] = label;
        for (int at = 0; at < branches.Length; at++)
        {
            var (own, owner) = (hierarchy.Tree.Branches[at], hierarchy.Owners[at]);
            double birth = Math.Min(own.Birth, hierarchy.Graph.Edges.Span[^1].Distance);
            branches[at] = new(own.Parent, own.Size, birth * unit, own.End * unit, owner == SelectionRule.Noise ? -1 : labels[owner]);
        }
        return AsImmutableArray(branches);
    }

    public ImmutableArray<(int Branch, double Distance)> Exits()
    {
        var (tree, exits) = (hierarchy.Tree, new (int, double)[Math.Min(hierarchy.Tree.LastClusters.Length, MostExits)]);
        for (int at = 0; at < exits.Length; at++)
        {
            int point = (int)((long)at * tree.LastClusters.Length / exits.Length);
            exits[at] = (tree.LastClusters[point], tree.Levels[point] * unit);
        }
        return AsImmutableArray(exits);
    }

    /// <summary>A voxel's first row stands for it, and its others are joined to that as if they were copies of it.</summary>
    private ImmutableArray<TreeEdge> OverRows(TreeEdge[] betweenVoxels, Buffer<int> voxels)
    {
        var firstRows = scheduler.Scratch.Rent(points, -1);
        var edges = new List<TreeEdge>();
        for (int row = 0; row < voxels.Length; row++)
        {
            if (voxels[row] is not (>= 0 and var voxel) || double.IsNaN(PointCores[voxel]))
                continue;
            if (firstRows[voxel] < 0)
                firstRows[voxel] = row;
            else
                edges.Add(new(firstRows[voxel], row, PointCores[voxel] * unit));
        }
        edges.AddRange(betweenVoxels.Select(edge => edge with { From = firstRows[edge.From], To = firstRows[edge.To] }));
        return [.. edges.OrderBy(edge => edge.Distance)];
    }

    private double[] ByPoint(double absent, Figure figure)
    {
        double[] values = GC.AllocateUninitializedArray<double>(points);
        if (hierarchy.Graph.Rows.Length < points)
            scheduler.Fill(values.AsSpan(), absent);
        scheduler.For(hierarchy.Graph.Rows.Length, Scheduler.LightGrain, hierarchy, (ref hierarchy, chunk) =>
        {
            for (int point = chunk.Start; point < chunk.End; point++)
                values[hierarchy.Graph.Rows[point]] = figure(hierarchy, point);
        });
        return values;
    }

    private double[] ByRow(double[] byPoint, double absent)
    {
        if (voxelOfRow is not { } voxels)
            return byPoint;
        double[] values = new double[voxels.Length];
        for (int row = 0; row < values.Length; row++)
            values[row] = voxels[row] < 0 ? absent : byPoint[voxels[row]];
        return values;
    }
}

using System.Diagnostics;
using System.Numerics;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The core distances of the complete points, and their minimum spanning tree under mutual reachability (Campello, Moulavi and Sander
/// 2013). Points go by their places in <see cref="Rows"/>, where near ones are adjacent. It lives in scratch memory.
/// </summary>
/// <param name="Rows">The row that each point came from.</param>
/// <param name="Cores">Each point's distance to its min-points-th nearest, itself included.</param>
/// <param name="Edges">The tree, shortest edge first.</param>
internal readonly record struct ReachabilityTree(Buffer<int> Rows, Buffer<double> Cores, Buffer<TreeEdge> Edges)
{
    /// <summary>From the second number of columns on a tree is not tried, and below the first it always serves.</summary>
    private const int SometimesWide = 24, AlwaysWide = 128;

    private const int MinWideRows = 512;

    /// <summary>The share of a tree's leaves that a search may cross before the wide index is quicker.</summary>
    private const double MaxCrossed = 0.7;

    /// <summary>
    /// It is empty if there are fewer than <paramref name="minPoints"/> complete points, or fewer than two. No reduced distance between them may
    /// overflow.
    /// </summary>
    public static ReachabilityTree Of<T>(Columns<T> points, Metric metric, int minPoints, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        metric.IsAngular()
            ? OfSearched(UnitVectors.Of<T, double>(metric, points, scheduler), metric, minPoints, scheduler)
            : OfSearched(points, metric, minPoints, scheduler);

    /// <summary>From a tree over the rows whose core distances are not NaN, with its edges in any order. They are overwritten.</summary>
    public static ReachabilityTree OfTree(Buffer<TreeEdge> edges, Buffer<double> coresByRow, Scheduler scheduler)
    {
        if (edges.IsEmpty)
            return default;
        var arena = scheduler.Scratch;
        var rows = RowSelection.Where(coresByRow.Length, coresByRow, scheduler, static (in cores, row) => !double.IsNaN(cores[row]));
        var found = new ReachabilityTree(rows, arena.Rent<double>(rows.Length), arena.Rent<TreeEdge>(edges.Length));
        var places = arena.Rent<int>(coresByRow.Length);
        for (int place = 0; place < rows.Length; place++)
            (places[rows[place]], found.Cores[place]) = (place, coresByRow[rows[place]]);
        foreach (ref var edge in edges)
            edge = edge with { From = places[edge.From], To = places[edge.To] };
        EdgeOrder.Sort(edges, found.Edges, scheduler);
        return found;
    }

    private static ReachabilityTree OfSearched<T>(Columns<T> points, Metric metric, int minPoints, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var arena = scheduler.Scratch;
        var rows = RowSelection.Complete(points, scheduler);
        if (rows.Length < Math.Max(minPoints, 2))
            return default;
        var cores = arena.Rent<double>(checked(Scheduler.ChunkCount(rows.Length, Tile.Size) * Tile.Size));
        var found = new ReachabilityTree(rows, cores.Slice(0, rows.Length), arena.Rent<TreeEdge>(rows.Length - 1));
        scheduler.BeginPhase("Indexing");
        bool isWide = metric.Norm() == Norm.Euclidean && rows.Length >= MinWideRows && DefeatsTree(points, scheduler);
        if (!isWide || !found.TryByWideIndex(points, minPoints, scheduler))
            found.ByTree(points, metric.Norm(), minPoints, cores, scheduler);

        scheduler.For(rows.Length, Scheduler.LightGrain, (Found: found, Metric: metric), static (ref job, chunk) =>
            job.Found.ExpandReducedDistances(job.Metric, chunk)
        );
        using (arena.Open())
            EdgeOrder.Sort(arena.Copy<TreeEdge>(found.Edges), found.Edges, scheduler);
        return found;
    }

    private static bool DefeatsTree<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        points.Count >= AlwaysWide || points.Count >= SometimesWide && TreeTrial.CrossedShare(points, radius: null, scheduler) > MaxCrossed;

    /// <summary><paramref name="cores"/> is <see cref="Cores"/> with room to the end of a tile.</summary>
    private void ByTree<T>(Columns<T> points, Norm norm, int minPoints, Buffer<double> cores, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        var tree = new KdIndexBuilder<T>(points, Tile.Size, norm).Build<double>(Rows, scheduler.Scratch, scheduler);
        Debug.Assert(double.IsFinite(tree.Blocks.Boxes.Diagonal(tree.Root, tree.Root)), "No search takes an edge of infinite weight.");
        scheduler.BeginPhase("Finding core distances");
        TreeCoreDistances.Find(tree, minPoints, cores, scheduler);
        scheduler.BeginPhase("Spanning the rows");
        TreeBoruvka.Span(tree, cores, Edges, scheduler);
    }

    private bool TryByWideIndex<T>(Columns<T> points, int minPoints, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        if (!WideIndexBuilder<T>.TryBuild(new(points), radius: null, scheduler, out var index))
            return false;
        index.Blocks.Rows.Span.CopyTo(Rows);
        var search = new WideSearch<T>(points, index, scheduler);
        scheduler.BeginPhase("Finding core distances");
        var nearest = WideCoreDistances.Find(search, minPoints, Cores, scheduler);
        scheduler.BeginPhase("Spanning the rows");
        WideBoruvka<T>.Span(search, Cores, nearest, Edges, scheduler);
        return true;
    }

    private void ExpandReducedDistances(Metric metric, Chunk chunk)
    {
        Norm norm = metric.Norm();
        bool isAngular = metric.IsAngular();
        double DistanceOf(double reduced) => isAngular ? metric.FromSearched(Math.Sqrt(reduced)) : norm.RadiusFor(reduced);
        foreach (ref double core in Cores.Span[chunk.Start..chunk.End])
            core = DistanceOf(core);
        foreach (ref var edge in Edges.Span[chunk.Start..Math.Min(chunk.End, Edges.Length)])
            edge = edge with { Distance = DistanceOf(edge.Distance) };
    }
}

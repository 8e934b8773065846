using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The core distances of the complete points, and their minimum spanning tree under mutual reachability (Campello, Moulavi and Sander
/// 2013). Points go by their positions in <see cref="Rows"/>, where near ones are adjacent. It lives in scratch memory.
/// </summary>
/// <param name="Rows">The row that each point came from.</param>
/// <param name="Cores">Each point's distance to its min-points-th nearest, itself included.</param>
/// <param name="Edges">The tree, shortest edge first.</param>
internal readonly record struct ReachabilityTree(Buffer<int> Rows, Buffer<double> Cores, Buffer<TreeEdge> Edges)
{
    /// <summary>The index that found it, if any did.</summary>
    public IndexKind? Index { get; private init; }

    /// <summary>
    /// It is empty if there are fewer than <paramref name="minPoints"/> complete points, or fewer than two. No reduced distance between them may
    /// overflow.
    /// </summary>
    public static ReachabilityTree Of<T>(Columns<T> points, Metric metric, int minPoints, Scheduler scheduler, IndexKind? forced = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        metric.IsAngular()
            ? OfSearched(UnitVectors.Of<T, double>(metric, points, scheduler), metric, minPoints, forced, scheduler)
            : OfSearched(points, metric, minPoints, forced, scheduler);

    /// <summary>From a tree over the rows whose core distances are not NaN, with its edges in any order. They are overwritten.</summary>
    public static ReachabilityTree OfTree(Buffer<TreeEdge> edges, Buffer<double> coresByRow, Scheduler scheduler)
    {
        if (edges.IsEmpty)
            return default;
        var arena = scheduler.Scratch;
        var rows = RowSelection.Where(coresByRow.Length, coresByRow, scheduler, static (in cores, row) => !double.IsNaN(cores[row]));
        var found = new ReachabilityTree(rows, arena.Rent<double>(rows.Length), arena.Rent<TreeEdge>(edges.Length));
        var positions = arena.Rent<int>(coresByRow.Length);
        for (int position = 0; position < rows.Length; position++)
            (positions[rows[position]], found.Cores[position]) = (position, coresByRow[rows[position]]);
        foreach (ref var edge in edges)
            edge = edge with { From = positions[edge.From], To = positions[edge.To] };
        EdgeOrder.Sort(edges, found.Edges, scheduler);
        return found;
    }

    private static ReachabilityTree OfSearched<T>(Columns<T> points, Metric metric, int minPoints, IndexKind? forced, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var arena = scheduler.Scratch;
        var rows = RowSelection.Complete(points, scheduler);
        if (rows.Length < Math.Max(minPoints, 2))
            return default;
        var cores = arena.Rent<double>(checked(Scheduler.ChunkCount(rows.Length, Tile.Size) * Tile.Size));
        var found = new ReachabilityTree(rows, cores.Slice(0, rows.Length), arena.Rent<TreeEdge>(rows.Length - 1));
        scheduler.BeginPhase("Indexing");
        var choice = new IndexChoice<T>(SearchKind.Nearest, points, metric.Norm().AsMetric()) { Forced = forced };
        var job = new Job<T>(found, points, metric.Norm(), minPoints, cores);
        found = found with { Index = choice.Run(ref job, scheduler) };

        scheduler.For(rows.Length, Scheduler.LightGrain, (Found: found, Metric: metric), static (ref job, chunk) =>
            job.Found.ExpandReducedDistances(job.Metric, chunk)
        );
        using (arena.Open())
            EdgeOrder.Sort(arena.Copy<TreeEdge>(found.Edges), found.Edges, scheduler);
        return found;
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

    /// <summary>Fills a tree with reduced distances. <paramref name="cores"/> is its core distances, with room to the end of a tile.</summary>
    private readonly struct Job<T>(ReachabilityTree found, Columns<T> points, Norm norm, int minPoints, Buffer<double> cores) : IIndexUser
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public bool TryRun(IndexKind kind, Scheduler scheduler)
        {
            if (kind == IndexKind.Wide)
                return TryWide(scheduler);
            var tree = new KdIndexBuilder<T>(points, Tile.Size, norm).Build<double>(found.Rows, scheduler.Scratch, scheduler);
            Debug.Assert(double.IsFinite(tree.Blocks.Boxes.Diagonal(tree.Root, tree.Root)), "No search takes an edge of infinite weight.");
            scheduler.BeginPhase("Finding core distances");
            TreeCoreDistances.Find(tree, minPoints, cores, scheduler);
            scheduler.BeginPhase("Spanning the rows");
            TreeBoruvka.Span(tree, cores, found.Edges, scheduler);
            return true;
        }

        private bool TryWide(Scheduler scheduler)
        {
            if (!WideIndexBuilder<T>.TryBuild(new(points), radius: null, scheduler, out var index))
                return false;
            index.Blocks.Rows.Span.CopyTo(found.Rows);
            var search = new WideSearch<T>(points, index, scheduler);
            scheduler.BeginPhase("Finding core distances");
            var nearest = WideCoreDistances.Find(search, minPoints, found.Cores, scheduler);
            scheduler.BeginPhase("Spanning the rows");
            WideBoruvka<T>.Span(search, found.Cores, nearest, found.Edges, scheduler);
            return true;
        }
    }
}

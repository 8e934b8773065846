using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Tries some searches in a tree of a sample, to see whether a tree would prune anything.</summary>
internal static class TreeTrial
{
    private const int SampleRows = 4096, Searches = 32;

    /// <summary>
    /// The share of the leaves that a search crosses. With no radius, each goes as far as the nearest other row. With
    /// <paramref name="skipsCopies"/>, a search that ends at a copy of its own row does not count.
    /// </summary>
    public static double CrossedShare<T>(Columns<T> points, Metric metric, double? radius, bool skipsCopies, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var arena = scheduler.Scratch;
        using var scope = arena.Open();
        var sample = scheduler.Gather(points, new Rng(0).Sample(RowSelection.All(points.Rows, arena), Math.Min(SampleRows, points.Rows / 8), arena));
        sample = metric == Metric.Cosine ? UnitVectors.Of<T, T>(metric, sample, scheduler) : sample;
        var complete = RowSelection.Complete(sample, scheduler);
        if (complete.Length < 2)
            return 0;

        var tree = new KdIndexBuilder<T>(sample, Tile.Size).Build(complete, arena, scheduler);
        var (search, leaves, crossed, counted) = (new BlockSearch<T>(tree.Blocks, arena), tree.Blocks.Count, 0, 0);
        Span<T> point = arena.Rent<T>(points.Count);
        Span<Candidate<T>> two = stackalloc Candidate<T>[2];
        for (int turn = 0; turn < Searches; turn++)
        {
            int leaf = turn * leaves / Searches;
            tree.Blocks.PointsOf(leaf).ReadRow(0, point);
            T limit = radius is { } given ? T.CreateTruncating(given * given) : tree.FindNearest(point, two)[^1].Distance;
            if (!skipsCopies || limit > T.Zero)
                (crossed, counted) = (crossed + tree.FindNear(leaf, earlierOnly: false, limit, ref search), counted + 1);
        }
        return (double)crossed / Math.Max(counted, 1) / leaves;
    }
}

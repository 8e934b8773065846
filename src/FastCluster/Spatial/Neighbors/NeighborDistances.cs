using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

internal static class NeighborDistances
{
    /// <summary>
    /// For each sampled row, the distance to its <paramref name="rank"/>th nearest of <paramref name="rows"/>, itself included; in
    /// ascending order.
    /// </summary>
    public static double[] Sorted<T>(Columns<T> points, Buffer<int> rows, Buffer<int> sample, int rank, Norm norm, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var scope = scheduler.Scratch.Open();
        var tree = KdIndex<T>.Over(points, scheduler.Scratch.Copy<int>(rows), scheduler, norm);
        double[] distances = new double[sample.Length];
        var job = (Tree: tree, Queries: scheduler.Gather(points, sample), Rank: Math.Min(rank, rows.Length), Distances: distances);
        scheduler.For(sample.Length, 4, job, static (ref job, chunk) =>
        {
            Span<T> point = chunk.Scratch.Rent<T>(job.Queries.Count);
            var heap = chunk.Scratch.Rent<Candidate<T>>(job.Rank);
            for (int at = chunk.Start; at < chunk.End; at++)
            {
                job.Queries.ReadRow(at, point);
                job.Distances[at] = job.Tree.Blocks.Boxes.Norm.DistanceOf(double.CreateTruncating(job.Tree.FindNearest(point, heap)[^1].Distance));
            }
        });
        Array.Sort(distances);
        return distances;
    }
}

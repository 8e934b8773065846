using System.Numerics;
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
        var arena = scheduler.Scratch;
        var index = new KdIndexBuilder<T>(points, KdIndex<T>.PointLeafSize, norm).Build(arena.Copy<int>(rows), arena, scheduler);
        double[] distances = new double[sample.Length];
        scheduler.For(
            sample.Length,
            4,
            (Index: index, Points: points, Sample: sample, Rank: Math.Min(rank, rows.Length), Distances: distances),
            static (ref job, chunk) =>
            {
                Span<T> point = chunk.Scratch.Rent<T>(job.Points.Count);
                var heap = chunk.Scratch.Rent<Candidate<T>>(job.Rank);
                for (int at = chunk.Start; at < chunk.End; at++)
                {
                    job.Points.ReadRow(job.Sample[at], point);
                    var nearest = new NearestPoints<T>(heap);
                    job.Index.Search(point, ref nearest);
                    job.Distances[at] = job.Index.Blocks.Boxes.Norm.DistanceOf(double.CreateTruncating(heap[0].Distance));
                }
            }
        );
        Array.Sort(distances);
        return distances;
    }
}

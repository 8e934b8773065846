using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Centroid;

/// <summary>Labels complete rows as a <see cref="CenterModel"/> with the same centres would.</summary>
internal static class NearestCenters<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many centres, measuring all of them in blocks is quicker than searching a tree for each row.</summary>
    private const int MaxBlockCenters = 512;

    private const int Grain = 16 * CenterDistance.BlockRows;

    /// <summary>Takes one centre to a column.</summary>
    public static void Label(Columns<T> points, Columns<double> centers, Buffer<int> labels, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var exact = new ExactCenters<T>(centers, scheduler.Scratch);
        if (centers.Count <= MaxBlockCenters)
            InBlocks(points, exact, labels, scheduler);
        else
            ByTree(points, exact, labels, scheduler);
    }

    private static void InBlocks(Columns<T> points, ExactCenters<T> centers, Buffer<int> labels, Scheduler scheduler) =>
        scheduler.For(points.Rows, Grain, (Points: points, Centers: centers, Labels: labels), static (ref job, chunk) =>
        {
            var reader = new BlockReader<T>(job.Points, chunk.Scratch);
            RunValues<T> least = default, nearest = default;
            for (int start = chunk.Start; start < chunk.End; start += CenterDistance.BlockRows)
            {
                reader.FindNearest(reader.At(start), job.Centers, gaps: false, ref least, ref nearest);
                int rows = Math.Min(CenterDistance.BlockRows, chunk.End - start);
                TensorPrimitives.ConvertTruncating<T, int>(nearest[..rows], job.Labels.Slice(start, rows));
            }
        });

    private static void ByTree(Columns<T> points, ExactCenters<T> centers, Buffer<int> labels, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var centerRows = arena.RentColumns<T>(centers.Rounded.Count, points.Count);
        centers.Rounded.TransposeTo(centerRows);
        var index = KdIndex<T>.Over(centerRows, RowSelection.All(centerRows.Rows, arena), scheduler);

        scheduler.For(points.Rows, Grain, (Points: points, Index: index, Centers: centers, Labels: labels), static (ref job, chunk) =>
        {
            Span<T> point = chunk.Scratch.Rent<T>(job.Points.Count);
            Span<double> work = chunk.Scratch.Rent<double>(job.Points.Count);
            Span<Candidate<T>> heap = stackalloc Candidate<T>[2];
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                job.Points.ReadRow(row, point);
                var two = job.Index.FindNearest(point, heap);
                job.Labels[row] = job.Centers.IsInDoubt(two[0].Distance, two[1].Distance) ? job.Centers.NearestTo(job.Points, row, work) : two[0].Row;
            }
        });
    }
}

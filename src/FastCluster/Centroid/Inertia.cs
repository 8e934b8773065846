using System.Numerics;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Centroid;

internal static class Inertia
{
    /// <summary>The weighted sum, in double precision, of the squared differences between every known value and its row's centre.</summary>
    public static double Of<T>(Columns<T> points, RowWeights weights, int[] labels, Columns<double> centers, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var sums = scheduler.Scratch.RentColumns<double>(1, Scheduler.ChunkCount(points.Rows, Scheduler.LightGrain));
        var job = (Points: points, Weights: weights, Labels: labels, Centers: centers, Sums: sums);
        scheduler.For(points.Rows, Scheduler.LightGrain, job, static (ref job, chunk) =>
        {
            double sum = 0;
            for (int column = 0; column < job.Points.Count; column++)
            {
                for (int row = chunk.Start; row < chunk.End; row++)
                {
                    if (job.Labels[row] < 0)
                        continue;
                    double difference = double.CreateTruncating(job.Points[row, column]) - job.Centers[column, job.Labels[row]];
                    sum += job.Weights[row] * double.MaxNumber(difference * difference, 0);
                }
            }
            job.Sums[0, chunk.Index] = sum;
        });
        return sums.SumColumns()[0];
    }
}

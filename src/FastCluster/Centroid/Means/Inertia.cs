using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Centroid;

internal static class Inertia<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Grain = 2048;

    /// <summary>The weighted sum, in double precision, of the squared differences between every known value and its row's centre.</summary>
    public static double Of(Columns<T> points, Buffer<double> weights, ReadOnlySpan<int> labels, Columns<double> centers, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var job = new Job
        {
            Points = points,
            Weights = weights,
            Labels = labels,
            CenterRows = scheduler.Scratch.RentColumns<double>(centers.Count, centers.Rows),
            Sums = scheduler.Scratch.RentColumns<double>(1, Scheduler.ChunkCount(points.Rows, Grain)),
        };
        centers.TransposeTo(job.CenterRows);
        scheduler.For(points.Rows, Grain, job, static (ref job, chunk) => job.Sum(chunk));
        return job.Sums.SumColumns()[0];
    }

    private ref struct Job
    {
        public Columns<T> Points;
        public Buffer<double> Weights;
        public ReadOnlySpan<int> Labels;
        public Columns<double> CenterRows, Sums;

        public readonly void Sum(Chunk chunk)
        {
            var labels = Labels[chunk.Start..chunk.End];
            Span<double> squares = chunk.Scratch.Rent(chunk.Length, 0.0);
            for (int column = 0; column < Points.Count; column++)
            {
                ReadOnlySpan<T> values = Points[column][chunk.Start..chunk.End];
                ReadOnlySpan<double> centers = CenterRows[column];
                for (int row = 0; row < labels.Length; row++)
                {
                    if (
                        labels[row] >= 0
                        && double.CreateTruncating(values[row]) - centers[labels[row]] is var difference
                        && !double.IsNaN(difference)
                    )
                    {
                        squares[row] += difference * difference;
                    }
                }
            }
            double sum = 0;
            for (int row = 0; row < squares.Length; row++)
                sum += Weights.WeightOf(chunk.Start + row) * squares[row];
            Sums[0, chunk.Index] = sum;
        }
    }
}

using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Metrics;

/// <summary>The rows of a silhouette, group after group. The starts are each group's first row, and then the number of all.</summary>
internal readonly struct SilhouetteRows(Columns<double> points, Metric metric, int[] starts, Buffer<double> scores)
{
    private const int RowGrain = 16, WideGrain = 8 * DotPanel.Rows;

    public double MeanScore(Scheduler scheduler)
    {
        if (metric.Norm() == Norm.Euclidean && WideDistances.Suit(points))
        {
            var wide = new WideDistances(points, scheduler.Scratch);
            scheduler.For(points.Rows, WideGrain, (Self: this, Wide: wide), static (ref job, chunk) => job.Self.ScoreWide(job.Wide, chunk));
        }
        else
        {
            scheduler.For(points.Rows, RowGrain, this, static (ref self, chunk) => self.Score(chunk));
        }
        return TensorPrimitives.Average<double>(scores);
    }

    private void Score(Chunk chunk)
    {
        Buffer<double> distances = chunk.Scratch.Rent<double>(points.Rows), weights = chunk.Scratch.Rent<double>(points.Rows);
        for (int row = chunk.Start; row < chunk.End; row++)
        {
            Measure(row, distances, weights);
            scores[row] = OfRow(row, distances, weights);
        }
    }

    /// <summary>Between unit vectors, the squared distance is twice the cosine distance.</summary>
    private void ScoreWide(WideDistances wide, Chunk chunk)
    {
        var (distances, weights) = (wide.SquaredFrom(chunk), chunk.Scratch.Rent(points.Rows, 1.0));
        for (int at = 0; at < distances.Count; at++)
        {
            if (metric != Metric.Cosine)
                TensorPrimitives.Sqrt(distances[at], distances[at]);
            scores[chunk.Start + at] = OfRow(chunk.Start + at, distances[at], weights);
        }
    }

    /// <summary>A silhouette is a ratio, so any multiple of the distances will do.</summary>
    private void Measure(int row, Buffer<double> distances, Buffer<double> weights)
    {
        if (metric == Metric.Cosine)
            SharedDistance.CosineToAll(points, row, distances, weights);
        else
            SharedDistance.ToAll(points, row, metric.Norm(), distances, weights);
        if (!metric.IsGeographic())
            return;
        TensorPrimitives.Multiply<double>(distances, 0.5, distances);
        TensorPrimitives.Min<double>(distances, 1, distances);
        TensorPrimitives.Asin<double>(distances, distances);
    }

    /// <summary>A row with nothing to compare it with, in its own group or in any other, scores 0.</summary>
    private double OfRow(int row, ReadOnlySpan<double> distances, ReadOnlySpan<double> weights)
    {
        double own = double.NaN,
            nearest = double.NaN;
        for (int group = 0; group + 1 < starts.Length; group++)
        {
            var members = starts[group]..starts[group + 1];
            double sum = TensorPrimitives.Sum(distances[members]),
                count = TensorPrimitives.Sum(weights[members]);
            if (row >= starts[group] && row < starts[group + 1])
                own = sum / (count - 1);
            else
                nearest = double.MinNumber(nearest, sum / count);
        }
        // A distance that overflowed is still larger than any that did not.
        (own, nearest) = (Math.Min(own, double.MaxValue), Math.Min(nearest, double.MaxValue));
        return (nearest - own) / Math.Max(own, nearest) is var score && double.IsFinite(score) ? score : 0;
    }
}

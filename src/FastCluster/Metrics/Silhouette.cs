using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>How much nearer rows are to their own cluster than to the next (Rousseeuw 1987), from −1 to 1.</summary>
public static class Silhouette
{
    private const int RowGrain = 16;

    /// <summary>
    /// The mean silhouette, or null if there are not two groups to compare. As in scikit-learn, −1 is a group like any other.
    /// Incomplete rows are compared on the columns that they share, and blank rows are left out.
    /// </summary>
    /// <param name="data">Numeric rows.</param>
    /// <param name="labels">The group of each row.</param>
    /// <param name="scaling">How the columns were scaled for clustering.</param>
    /// <param name="maxRows">The time is quadratic, so more rows than this are sampled, the same way on every call.</param>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the work early with <see cref="OperationCanceledException"/>.</param>
    public static double? Score(
        Dataset data,
        ReadOnlySpan<int> labels,
        Scaling scaling = Scaling.None,
        int maxRows = 10_000,
        Workspace? workspace = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        if (labels.Length != data.RowCount)
            throw new InvalidInputException($"There are {labels.Length:N0} labels for {data.RowCount:N0} rows.");
        data.RequireNumeric();
        using var lease = Workspace.Enter(workspace, data, null, cancellationToken);
        var (scheduler, arena) = (lease.Scheduler, lease.Scheduler.Scratch);
        var rows = new Rng(0).Sample(
            RowSelection.Lacking(data.Mask, data.RowCount, 0, data.ColumnCount - 1, scheduler),
            Rule.AtLeast(2).Check(maxRows, nameof(maxRows)),
            arena
        );
        var groups = arena.Rent<int>(rows.Length);
        for (int at = 0; at < rows.Length; at++)
            groups[at] = labels[rows[at]];
        groups.Span.Sort(rows.Span);
        int[] starts = [.. Enumerable.Range(0, rows.Length + 1).Where(at => at == 0 || at == rows.Length || groups[at] != groups[at - 1])];
        if (starts.Length < 3)
            return null;

        var scales = data is Dataset<float> singles ? ScalesOf(singles, scaling, scheduler) : ScalesOf((Dataset<double>)data, scaling, scheduler);
        var points = arena.RentColumns<double>(rows.Length, data.ColumnCount);
        for (int column = 0; column < points.Count; column++)
        {
            for (int at = 0; at < rows.Length; at++)
                points[at, column] = scales[column].Apply(data[rows[at], column]);
        }
        var scores = arena.Rent<double>(rows.Length);
        scheduler.For(rows.Length, RowGrain, (Points: points, Starts: starts, Scores: scores), static (ref job, chunk) =>
        {
            Buffer<double> distances = chunk.Scratch.Rent<double>(job.Points.Rows),
                weights = chunk.Scratch.Rent<double>(job.Points.Rows);
            for (int row = chunk.Start; row < chunk.End; row++)
            {
                SharedDistance.ToAll(job.Points, row, distances, weights);
                job.Scores[row] = OfRow(row, job.Starts, distances, weights);
            }
        });
        return TensorPrimitives.Average<double>(scores);
    }

    private static Buffer<ColumnScale> ScalesOf<T>(Dataset<T> data, Scaling scaling, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Magnitudes.InOrdinaryUnits(FitInput<T>.Prepare(data, scaling, scheduler), out _, scheduler).Scales;

    /// <summary>A row with nothing to compare it with, in its own group or in any other, scores 0.</summary>
    private static double OfRow(int row, int[] starts, ReadOnlySpan<double> distances, ReadOnlySpan<double> weights)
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

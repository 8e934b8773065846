using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Metrics;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster;

/// <summary>How much nearer rows are to their own cluster than to the next (Rousseeuw 1987), from −1 to 1.</summary>
public static class Silhouette
{
    /// <summary>
    /// The mean silhouette, or null if there are not two groups to compare. As in scikit-learn, −1 is a group like any other.
    /// Incomplete rows are compared on the columns that they share, and blank rows are left out.
    /// </summary>
    /// <inheritdoc cref="Score(Dataset, ReadOnlySpan{int}, Metric, Scaling, int, Workspace, CancellationToken)" path="/param"/>
    public static double? Score(
        Dataset data,
        ReadOnlySpan<int> labels,
        Scaling scaling = Scaling.None,
        int maxRows = 10_000,
        Workspace? workspace = null,
        CancellationToken cancellationToken = default
    ) => Score(data, labels, Metric.Euclidean, scaling, maxRows, workspace, cancellationToken);

    /// <summary>The same under any metric. Rows that have no direction, or lack either coordinate of a place, are left out too.</summary>
    /// <param name="data">Numeric rows.</param>
    /// <param name="labels">The group of each row.</param>
    /// <param name="metric">How far apart two rows are.</param>
    /// <param name="scaling">How the columns were scaled for clustering.</param>
    /// <param name="maxRows">The time is quadratic, so more rows than this are sampled, the same way on every call.</param>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="cancellationToken">Ends the work early with <see cref="OperationCanceledException"/>.</param>
    public static double? Score(
        Dataset data,
        ReadOnlySpan<int> labels,
        Metric metric,
        Scaling scaling = Scaling.None,
        int maxRows = 10_000,
        Workspace? workspace = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        Rule.OneOf<Metric>().Check((int)metric, nameof(metric));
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
        if (rows.IsEmpty)
            return null;
        var points = Gather(data, rows, metric, scaling, scheduler);
        var order = RowSelection.Lacking(points, 0, points.Count - 1, scheduler);
        var groups = arena.Rent<int>(order.Length);
        for (int at = 0; at < order.Length; at++)
            groups[at] = labels[rows[order[at]]];
        groups.Span.Sort(order.Span);
        int[] starts = [.. Enumerable.Range(0, order.Length + 1).Where(at => at == 0 || at == order.Length || groups[at] != groups[at - 1])];
        if (starts.Length < 3)
            return null;

        return new SilhouetteRows(scheduler.Gather(points, order), metric, starts, arena.Rent<double>(order.Length)).MeanScore(scheduler);
    }

    /// <summary>The listed rows, as they are compared.</summary>
    private static Columns<double> Gather(Dataset data, Buffer<int> rows, Metric metric, Scaling scaling, Scheduler scheduler)
    {
        var scales = data is Dataset<float> singles
            ? ScalesOf(singles, metric, scaling, scheduler)
            : ScalesOf((Dataset<double>)data, metric, scaling, scheduler);
        var points = scheduler.Scratch.RentColumns<double>(rows.Length, data.ColumnCount);
        for (int column = 0; column < points.Count; column++)
        {
            for (int at = 0; at < rows.Length; at++)
                points[at, column] = scales[column].Apply(data[rows[at], column]);
        }
        return metric.IsAngular() ? UnitVectors.Of<double, double>(metric, points, scheduler) : points;
    }

    private static Buffer<ColumnScale> ScalesOf<T>(Dataset<T> data, Metric metric, Scaling scaling, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var input = FitInput<T>.Prepare(data, scaling, metric, scheduler);
        return (metric.IsAngular() ? input : Magnitudes.InOrdinaryUnits(input, out _, scheduler)).Scales;
    }
}

using FastCluster.Data;
using FastCluster.Spatial;
using FastCluster.Tracking;

namespace FastCluster;

/// <summary>
/// The latest rows of a stream, and DBSCAN on just those. It serves one thread at a time. Its memory follows the rows in the window, and
/// once that is steady it allocates nothing.
/// </summary>
public sealed class SlidingWindow
{
    private readonly Dbscan dbscan;
    private readonly WindowRows rows;
    private readonly int maxRows;
    private readonly double? duration;
    private int[] labels = [];
    private int labelCount;
    private double latest = double.NegativeInfinity;
    private bool needsDoubles, hasLateRows;

    /// <summary>Creates an empty window.</summary>
    /// <param name="dbscan">How it is clustered, and how its gaps are filled.</param>
    /// <param name="columns">The number of values in a row.</param>
    /// <param name="maxRows">The most rows that it holds.</param>
    /// <param name="duration">If set, rows have times, and one leaves when the latest time is this much after its own.</param>
    public SlidingWindow(Dbscan dbscan, int columns, int maxRows, double? duration = null)
    {
        ArgumentNullException.ThrowIfNull(dbscan);
        (this.dbscan, ColumnCount, rows) = (dbscan, Rule.Count.Check(columns, nameof(columns)), new(columns));
        this.maxRows = Math.Min(Rule.Count.Check(maxRows, nameof(maxRows)), Dataset.MaxRows);
        this.duration = duration is { } given ? Rule.Positive.Check(given, nameof(duration)) : null;
        dbscan.Metric.CheckAgainst(new Dataset<double>(0, columns, null), dbscan.Scaling);
    }

    /// <summary>The number of rows that have ever been added.</summary>
    public long RowsAdded => rows.Added;

    /// <summary>What the last <see cref="Cluster"/> gave the rows that were in the window then, in the order that they came.</summary>
    public ReadOnlySpan<int> Labels => labels.AsSpan(0, labelCount);

    internal int ColumnCount { get; }

    /// <summary>The rows that are in it now, by their numbers from 0.</summary>
    internal ReadOnlySpan<long> RowNumbers
    {
        get
        {
            if (hasLateRows)
                rows.DropAll(latest - duration!.Value);
            return rows.Numbers;
        }
    }

    /// <summary>Adds some rows, and drops those that they push out. If any is refused, none is added.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <param name="values">The rows, one after another. NaN marks a missing value.</param>
    /// <param name="times">A time for each, if the window has a duration. They need not be in order.</param>
    /// <exception cref="InvalidInputException">A value is infinite or no latitude, or the times do not suit.</exception>
    public void Add<T>(ReadOnlySpan<T> values, ReadOnlySpan<double> times = default)
        where T : unmanaged, IFloatingPointIeee754<T> => Add((StridedRows<T>)values.AsRows(ColumnCount), times);

    /// <summary>Clusters the rows that are in the window. While some column has no value in any of them, all are noise.</summary>
    /// <param name="workspace">Threads and memory to use; by default, all processors.</param>
    /// <param name="tracker">If given, it takes the clusters as its next frame, and knows which rows have stayed.</param>
    /// <param name="cancellationToken">Ends the fit early with <see cref="OperationCanceledException"/>.</param>
    public ClusterCounts Cluster(Workspace? workspace = null, Tracker? tracker = null, CancellationToken cancellationToken = default)
    {
        using var lease = Workspace.Enter(workspace, this, dbscan.Progress, cancellationToken);
        int count = RowNumbers.Length;
        labelCount = 0;
        if (count > labels.Length)
            labels = new int[Math.Min(2L * count, maxRows)];
        var counts = needsDoubles ? Cluster<double>(lease, tracker) : Cluster<float>(lease, tracker);
        labelCount = count;
        return counts;
    }

    internal void Add<T>(StridedRows<T> added, ReadOnlySpan<double> times)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Check(added, times);
        needsDoubles |= typeof(T) != typeof(float);
        foreach (double time in times)
            (hasLateRows, latest) = (hasLateRows || time < latest, Math.Max(latest, time));
        rows.Add(added, times, maxRows);
        if (duration is { } span)
            rows.DropOldest(latest - span);
    }

    private void Check<T>(StridedRows<T> added, ReadOnlySpan<double> times)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (added.ColumnCount != ColumnCount)
            throw new InvalidInputException($"The rows have {added.ColumnCount} columns, but the window has {ColumnCount}.");
        if (times.Length != (duration is null ? 0 : added.RowCount))
        {
            throw new InvalidInputException(
                duration is null ? "A window with no duration takes no times." : $"There are {times.Length:N0} times for {added.RowCount:N0} rows."
            );
        }
        for (int row = 0; row < added.RowCount; row++)
        {
            var values = added.Row(row);
            bool isInfinite = false;
            foreach (T value in values)
                isInfinite |= T.IsInfinity(value);
            string? fault = isInfinite ? "an infinite value"
                : !dbscan.Metric.AllowsLatitude(double.CreateTruncating(values[0])) ? "a latitude that is not from -90 to 90"
                : !times.IsEmpty && !double.IsFinite(times[row]) ? "no finite time"
                : null;
            if (fault is not null)
                throw new InvalidInputException($"{(added.RowCount == 1 ? "The row" : $"Row {row + 1}")} has {fault}.");
        }
    }

    private ClusterCounts Cluster<T>(scoped in Workspace.Lease lease, Tracker? tracker)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var data = lease.Inputs.FromColumns<T>(rows.Values, lease.Scheduler);
        var own = labels.AsSpan(0, data.RowCount);
        ClusterCounts counts;
        if (HasEveryColumn(data))
        {
            counts = dbscan.Count(data, own, isCore: [], lease.Scheduler);
        }
        else
        {
            own.Fill(-1);
            counts = ClusterCounts.Of(0, own, data);
        }
        tracker?.Update(new StoredRows<T>(data.Values), own, rows.Numbers, lease.Scheduler, TrackSpace.For(dbscan.Metric));
        return counts;
    }

    private static bool HasEveryColumn<T>(Dataset<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int column = 0; column < data.ColumnCount; column++)
        {
            if (data.RowCount == 0 || TensorPrimitives.IsNaNAll(data.Values[column]))
                return false;
        }
        return true;
    }
}

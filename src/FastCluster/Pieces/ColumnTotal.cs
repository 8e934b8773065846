using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>A column's summary over any number of rows, as their weights count them.</summary>
internal readonly record struct ColumnTotal(ColumnSummary Summary, double Weight)
{
    /// <summary>Adds rows in the runs that a single fit takes, so that pieces which end between runs give its sums to the last bit.</summary>
    public ColumnTotal Add<T>(Buffer<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var total = this;
        for (int start = 0; start < values.Length; start += Scheduler.LightGrain)
        {
            var run = ColumnSummary.Of(values.Slice(start, Math.Min(Scheduler.LightGrain, values.Length - start)));
            total = total.Merge(new(run, run.Known));
        }
        return total;
    }

    /// <summary>The weights may be empty.</summary>
    public ColumnTotal Add<T>(Buffer<T> values, Buffer<double> weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (weights.IsEmpty)
            return Add(values);
        double weight = 0;
        for (int row = 0; row < values.Length; row++)
            weight += T.IsNaN(values[row]) ? 0 : Math.Max(weights[row], 0);
        return Merge(new(ColumnSummary.Of<T>(values, weights), weight));
    }

    public ColumnTotal Merge(ColumnTotal other) => new(Summary.Merge(other.Summary, other.Weight / (Weight + other.Weight)), Weight + other.Weight);
}

using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Threading;

internal static class ColumnSummaries
{
    public static ColumnSummary[] Of(Dataset data)
    {
        using var lease = Workspace.Enter(null, data, null, default);
        var summaries = data is Dataset<float> singles ? Of(singles.Values, lease.Scheduler) : Of(((Dataset<double>)data).Values, lease.Scheduler);
        return summaries.Span.ToArray();
    }

    /// <summary>As if each row were repeated by its weight, so one that has none is passed over. The weights may be empty.</summary>
    public static Buffer<ColumnSummary> Of<T>(Columns<T> points, Buffer<double> weights, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (weights.IsEmpty)
            return Of(points, scheduler);
        var summaries = scheduler.Scratch.Rent<ColumnSummary>(points.Count);
        scheduler.For(points.Count, 1, (Points: points, Weights: weights, Summaries: summaries), static (ref job, chunk) =>
            job.Summaries[chunk.Index] = ColumnSummary.Of<T>(job.Points[chunk.Index], job.Weights)
        );
        return summaries;
    }

    public static Buffer<ColumnSummary> Of<T>(Columns<T> points, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var summaries = scheduler.Scratch.Rent(points.Count, default(ColumnSummary));
        using var scope = scheduler.Scratch.Open();
        var parts = scheduler.Scratch.RentPacked<ColumnSummary>(Scheduler.ChunkCount(points.Rows, Scheduler.LightGrain), points.Count);
        scheduler.For(points.Rows, Scheduler.LightGrain, (Points: points, Parts: parts), static (ref job, chunk) =>
        {
            for (int column = 0; column < job.Points.Count; column++)
                job.Parts[chunk.Index, column] = ColumnSummary.Of(job.Points.Column(column).Slice(chunk.Start, chunk.Length));
        });
        for (int column = 0; column < points.Count; column++)
        {
            foreach (var part in parts[column])
                summaries[column] = summaries[column].Merge(part);
        }
        return summaries;
    }
}

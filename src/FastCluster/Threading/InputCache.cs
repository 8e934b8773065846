using System.Numerics;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;

namespace FastCluster.Threading;

/// <summary>
/// The data set of a fit that is given plain rows or a frame. Its values are in scratch memory, and last only as long as the fit, so no
/// result ever refers to it. The object around them is kept, so that a warm fit allocates nothing.
/// </summary>
internal sealed class InputCache
{
    private Dataset? kept;

    /// <summary>Copies the rows into a data set that has room for just them. The weights may be empty.</summary>
    public static Dataset<T> Load<T>(Dataset<T> data, StridedRows<T> rows, ReadOnlySpan<double> weights, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        scheduler.For(data.RowCount, Scheduler.LightGrain, new RowsJob<T> { Values = data.Values, Rows = rows }, static (ref job, chunk) =>
            job.Rows.CopyTo(chunk.Start, job.Values.Slice(chunk.Start, chunk.Length))
        );
        data.Seal();
        if (!weights.IsEmpty)
            data.Weigh(weights);
        return data;
    }

    public Dataset<T> FromRows<T>(StridedRows<T> rows, ReadOnlySpan<double> weights, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Load(Reuse<T>(rows.RowCount, rows.ColumnCount, camera: null, scheduler.Scratch), rows, weights, scheduler);

    public Dataset<float> FromDepth<TDepth>(ReadOnlySpan<TDepth> depth, DepthCamera camera, Scheduler scheduler)
        where TDepth : unmanaged, INumber<TDepth>
    {
        var data = Reuse<float>(Dataset.PixelsOf(depth.Length, camera), 3, camera, scheduler.Scratch);
        var job = new FrameJob<TDepth> { Data = data, Values = depth.AsRows(camera.Width) };
        scheduler.For(camera.Height, 16, job, static (ref job, chunk) =>
            job.Data.Camera!.Project(job.Values, chunk.Start, chunk.End, job.Data.Values)
        );
        return data.Seal();
    }

    private Dataset<T> Reuse<T>(int rows, int columns, DepthCamera? camera, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (kept is not Dataset<T> data || data.ColumnCount != columns)
            kept = data = new Dataset<T>(0, columns, null);
        data.MoveTo(arena, rows);
        data.Camera = camera;
        return data;
    }

    private ref struct RowsJob<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public Columns<T> Values;
        public StridedRows<T> Rows;
    }

    private ref struct FrameJob<TDepth>
    {
        public Dataset<float> Data;
        public ReadOnlySpan2D<TDepth> Values;
    }
}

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

    public Dataset<T> FromRows<T>(ReadOnlySpan2D<T> rows, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var data = Reuse<T>(rows.Height, rows.Width, camera: null, scheduler.Scratch);
        scheduler.For(data.RowCount, Scheduler.LightGrain, new Job<T, T> { Data = data, Values = rows }, static (ref job, chunk) =>
            job.Data.WriteRows(chunk.Start, job.Values.RowRange(chunk.Start, chunk.Length))
        );
        return data.Seal();
    }

    public Dataset<float> FromDepth<TDepth>(ReadOnlySpan<TDepth> depth, DepthCamera camera, Scheduler scheduler)
        where TDepth : unmanaged, INumber<TDepth>
    {
        var data = Reuse<float>(Dataset.PixelsOf(depth.Length, camera), 3, camera, scheduler.Scratch);
        var job = new Job<float, TDepth> { Data = data, Values = depth.AsRows(camera.Width) };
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

    private ref struct Job<T, TValue>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public Dataset<T> Data;
        public ReadOnlySpan2D<TValue> Values;
    }
}

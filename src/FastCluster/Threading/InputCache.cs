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
        Copy(rows, data.Values, Scheduler.LightGrain, scheduler);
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
        var rows = new FrameRows<TDepth>(depth, camera);
        var data = Reuse<float>(rows.RowCount, rows.ColumnCount, camera, scheduler.Scratch);
        Copy(rows, data.Values, Math.Min(16, camera.Height) * camera.Width, scheduler);
        return data.Seal();
    }

    /// <summary>The same for rows that are already in columns.</summary>
    public Dataset<T> FromColumns<T>(Columns<double> values, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var data = Reuse<T>(values.Rows, values.Count, camera: null, scheduler.Scratch);
        Copy(new StoredRows<double>(values), data.Values, Scheduler.LightGrain, scheduler);
        return data.Seal();
    }

    private static void Copy<TRows, T>(TRows rows, Columns<T> values, int grain, Scheduler scheduler)
        where TRows : IRowSource, allows ref struct
        where T : unmanaged, IFloatingPointIeee754<T> =>
        scheduler.For(values.Rows, grain, new CopyJob<TRows, T> { Rows = rows, Values = values }, static (ref job, chunk) =>
            job.Rows.CopyTo(chunk.Start, job.Values.Slice(chunk.Start, chunk.Length))
        );

    private Dataset<T> Reuse<T>(int rows, int columns, DepthCamera? camera, Arena arena)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (kept is not Dataset<T> data || data.ColumnCount != columns)
            kept = data = new Dataset<T>(0, columns, null);
        data.MoveTo(arena, rows);
        data.Camera = camera;
        return data;
    }

    private ref struct CopyJob<TRows, T>
        where TRows : IRowSource, allows ref struct
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public TRows Rows;
        public Columns<T> Values;
    }
}

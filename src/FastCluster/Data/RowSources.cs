namespace FastCluster.Data;

/// <summary>A data set's rows.</summary>
internal readonly struct StoredRows<T>(Columns<T> values) : IRowSource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int RowCount => values.Rows;

    public int ColumnCount => values.Count;

    public void CopyTo<TTarget>(int firstRow, Columns<TTarget> target)
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget> => values.Slice(firstRow, target.Rows).CopyAs(target);
}

/// <summary>The x, y and z of a depth frame's pixels. They must be read in whole rows of the image.</summary>
internal readonly ref struct FrameRows<TDepth>(ReadOnlySpan<TDepth> depth, DepthCamera camera) : IRowSource
    where TDepth : unmanaged, INumber<TDepth>
{
    private readonly ReadOnlySpan<TDepth> depth = depth;

    public int RowCount { get; } = Dataset.PixelsOf(depth.Length, camera);

    public int ColumnCount => 3;

    public void CopyTo<TTarget>(int firstRow, Columns<TTarget> target)
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>
    {
        for (int done = 0; done < target.Rows; done += camera.Width)
            camera.Project(depth.Slice(firstRow + done, camera.Width), (firstRow + done) / camera.Width, target.Slice(done, camera.Width));
    }
}

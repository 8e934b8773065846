namespace FastCluster.Native;

internal enum ValueType
{
    Float64,
    Float32,
    UInt16,
}

/// <summary>Rows or a frame, in the caller's memory.</summary>
internal interface IInput
{
    int RowCount { get; }

    Dataset ToDataset(Workspace? workspace, CancellationToken cancellation);

    /// <summary>Labels without building a result.</summary>
    ClusterCounts Label(Clusterer clusterer, Span<int> labels, Span<bool> isCore, Workspace? workspace, CancellationToken cancellation);
}

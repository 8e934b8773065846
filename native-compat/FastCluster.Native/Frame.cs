using FastCluster.Threading;

namespace FastCluster.Native;

/// <summary>fc_frame.</summary>
internal unsafe struct Frame : IInput, ISized
{
    public uint Size;
    public ValueType Type;
    public void* Depth;
    public int Width,
        Height;
    public double Fx,
        Fy,
        Cx,
        Cy,
        DepthScale;

    [ThreadStatic]
    private static DepthCamera? lastCamera;

    public static int FirstBytes => 64;

    public readonly int RowCount =>
        Enum.IsDefined(Type) ? Camera.Width * Height : throw new ArgumentException($"The frame's type, {(int)Type}, is unknown.");

    /// <summary>A stream of frames has one camera, and so need not allocate one for each.</summary>
    private readonly DepthCamera Camera =>
        lastCamera is { } last
        && (last.Width, last.Height, last.Fx, last.Fy, last.Cx, last.Cy, last.DepthScale) == (Width, Height, Fx, Fy, Cx, Cy, DepthScale)
            ? last
            : lastCamera = new(Width, Height, Fx, Fy, Cx, Cy) { DepthScale = DepthScale };

    public readonly Dataset ToDataset(Workspace? workspace, CancellationToken cancellation) =>
        Type switch
        {
            ValueType.UInt16 => Dataset.FromDepth(As<ushort>(), Camera),
            ValueType.Float32 => Dataset.FromDepth(As<float>(), Camera),
            _ => Dataset.FromDepth(As<double>(), Camera),
        };

    public readonly ClusterCounts Label(
        Clusterer clusterer,
        Span<int> labels,
        Span<bool> isCore,
        Workspace? workspace,
        CancellationToken cancellation
    )
    {
        using var lease = Workspace.Enter(workspace, null, null, cancellation);
        var points = Type switch
        {
            ValueType.UInt16 => lease.Inputs.FromDepth(As<ushort>(), Camera, lease.Scheduler),
            ValueType.Float32 => lease.Inputs.FromDepth(As<float>(), Camera, lease.Scheduler),
            _ => lease.Inputs.FromDepth(As<double>(), Camera, lease.Scheduler),
        };
        return clusterer.Count(points, labels, isCore, lease.Scheduler);
    }

    public readonly void Update(Tracker tracker, ReadOnlySpan<int> labels, Scheduler scheduler)
    {
        if (Type == ValueType.UInt16)
            tracker.UpdateFrame(As<ushort>(), Camera, labels, scheduler);
        else if (Type == ValueType.Float32)
            tracker.UpdateFrame(As<float>(), Camera, labels, scheduler);
        else
            tracker.UpdateFrame(As<double>(), Camera, labels, scheduler);
    }

    private readonly ReadOnlySpan<T> As<T>()
        where T : unmanaged => new(Boundary.NotNull((T*)Depth, "depth"), RowCount);
}

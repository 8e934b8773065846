using System.Buffers;
using System.Runtime.InteropServices;
using FastCluster;

namespace FrameService;

/// <summary>The query of a request: the camera, and how to cluster. A plane is removed if its distance is given.</summary>
internal sealed record FrameOptions(
    int Width,
    int Height,
    double Fx,
    double Fy,
    double Cx,
    double Cy,
    double Eps,
    int MinPoints = 4,
    int MinClusterSize = 1,
    double? PlaneDistance = null
);

internal sealed record TrackedObject(long Id, long Age, int Count, double[] Centroid, double[] Velocity, OrientedBox Box);

internal sealed record TrackedFrame(TrackedObject[] Objects, TrackEvent[] Events);

/// <summary>One posted frame and its labels, in pooled memory.</summary>
internal sealed class Frame(DepthCamera camera, Dbscan dbscan) : IDisposable
{
    public const int MaxBytes = 4 << 20;

    private static readonly TimeSpan UploadTime = TimeSpan.FromSeconds(10);

    private readonly byte[] body = ArrayPool<byte>.Shared.Rent(MaxBytes + 1), labels = ArrayPool<byte>.Shared.Rent(2 * MaxBytes);
    private int pixels;

    public ReadOnlyMemory<byte> LabelBytes => labels.AsMemory(0, pixels * sizeof(int));

    private ReadOnlySpan<ushort> Depth => MemoryMarshal.Cast<byte, ushort>(body.AsSpan())[..pixels];

    private Span<int> Labels => MemoryMarshal.Cast<byte, int>(labels.AsSpan())[..pixels];

    /// <summary>Reads the whole body. No workspace is taken until then, so a slow upload holds up no one else.</summary>
    public static async Task<Frame> ReadAsync(HttpContext http, FrameOptions options)
    {
        var frame = new Frame(
            new(options.Width, options.Height, options.Fx, options.Fy, options.Cx, options.Cy),
            new(options.Eps, options.MinPoints) { MinClusterSize = options.MinClusterSize, PlaneDistance = options.PlaneDistance }
        );
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted);
        patience.CancelAfter(UploadTime);
        try
        {
            frame.pixels =
                await http.Request.Body.ReadAtLeastAsync(frame.body, MaxBytes + 1, throwOnEndOfStream: false, patience.Token) / sizeof(ushort);
            return frame;
        }
        catch (Exception failure)
        {
            frame.Dispose();
            if (failure is OperationCanceledException && !http.RequestAborted.IsCancellationRequested)
                throw new BadHttpRequestException("The frame took too long to arrive.", StatusCodes.Status408RequestTimeout);
            throw;
        }
    }

    /// <summary>Returns the number of clusters.</summary>
    public int Cluster(Workspace workspace, CancellationToken cancellation) =>
        dbscan.Fit(Depth, camera, Labels, workspace, cancellation).ClusterCount;

    public TrackedFrame Track(Tracker tracker, Workspace workspace, CancellationToken cancellation)
    {
        var boxes = new OrientedBox[Cluster(workspace, cancellation)];
        OrientedBox.Measure(Depth, camera, Labels, boxes, workspace, up: default);
        TrackedObject Describe(Track track) =>
            new(track.Id, track.Age, track.Count, track.Centroid.ToArray(), track.Velocity.ToArray(), boxes[track.Cluster]);
        lock (tracker)
        {
            tracker.UpdateFrame(Depth, camera, Labels, workspace);
            return new([.. tracker.Tracks.ToArray().Where(track => track.Missed == 0).Select(Describe)], tracker.Events.ToArray());
        }
    }

    public void Dispose()
    {
        ArrayPool<byte>.Shared.Return(body);
        ArrayPool<byte>.Shared.Return(labels);
    }
}

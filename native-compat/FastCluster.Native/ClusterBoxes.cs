using System.Runtime.InteropServices;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Kernels;
using static FastCluster.Native.Boundary;

namespace FastCluster.Native;

/// <summary>The function that measures clusters' oriented boxes.</summary>
internal static unsafe class ClusterBoxes
{
    [UnmanagedCallersOnly(EntryPoint = "fc_boxes")]
    public static Status Measure(nint workspace, nint data, nint labels, int clusters, nint up, nint boxes) =>
        Guard((workspace, data, labels, clusters, up, boxes), static call =>
        {
            var rows = Read<Rows>(call.data, "data");
            var target =
                Rule.AtLeast0.Check(call.clusters, "clusters") == 0
                    ? []
                    : new Span<OrientedBox>(NotNull((OrientedBox*)call.boxes, "boxes"), call.clusters);
            var labels = rows.RowCount == 0 ? [] : new ReadOnlySpan<int>(NotNull((int*)call.labels, "labels"), rows.RowCount);
            var (workspace, cancellation) = Cancellable.Begin(call.workspace);
            using var lease = Workspace.Enter(workspace, null, null, cancellation);
            BoxFitting.Measure(
                rows.InScratch(lease),
                labels,
                target,
                BoxFitting.Direction(call.up == 0 ? default : *(Point3*)call.up),
                lease.Scheduler
            );
        });
}

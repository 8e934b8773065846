using System.Runtime.InteropServices;
using static FastCluster.Native.Boundary;

namespace FastCluster.Native;

/// <summary>The functions of a tracker and of a sliding window. Each handle serves one call at a time, so a second waits.</summary>
internal static unsafe class Trackers
{
    [UnmanagedCallersOnly(EntryPoint = "fc_tracker_create")]
    public static Status Create(int maxMissed, double maxStep, nint tracker) =>
        Guard((maxMissed, maxStep, tracker), static call =>
            *NotNull((nint*)call.tracker, "tracker") = ToHandle(new Tracker(call.maxMissed, call.maxStep == 0 ? null : call.maxStep))
        );

    [UnmanagedCallersOnly(EntryPoint = "fc_tracker_destroy")]
    public static Status Destroy(nint tracker) => Guard(tracker, static handle => Release<Tracker>(handle, "tracker"));

    [UnmanagedCallersOnly(EntryPoint = "fc_tracker_update")]
    public static Status Update(nint workspace, nint tracker, nint data, nint labels, nint rowIds) =>
        Guard((workspace, tracker, data, labels, rowIds), static call =>
        {
            var (tracker, rows) = (FromHandle<Tracker>(call.tracker, "tracker"), Read<Rows>(call.data, "data"));
            var labels = LabelsAt(call.labels, rows.RowCount);
            var ids = new ReadOnlySpan<long>((void*)call.rowIds, call.rowIds == 0 ? 0 : rows.RowCount);
            var (workspace, cancellation) = Cancellable.Begin(call.workspace);
            using var lease = Workspace.Enter(workspace, null, null, cancellation);
            lock (tracker)
            {
                if (rows.Type == ValueType.Float32)
                    tracker.Update(rows.As<float>(), labels, ids, lease.Scheduler);
                else
                    tracker.Update(rows.As<double>(), labels, ids, lease.Scheduler);
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_tracker_update_frame")]
    public static Status UpdateFrame(nint workspace, nint tracker, nint frame, nint labels) =>
        Guard((workspace, tracker, frame, labels), static call =>
        {
            var (tracker, frame) = (FromHandle<Tracker>(call.tracker, "tracker"), Read<Frame>(call.frame, "frame"));
            var (workspace, cancellation) = Cancellable.Begin(call.workspace);
            using var lease = Workspace.Enter(workspace, null, null, cancellation);
            lock (tracker)
                frame.Update(tracker, LabelsAt(call.labels, frame.RowCount), lease.Scheduler);
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_tracker_read")]
    public static Status ReadTracks(nint tracker, nint tracks) =>
        Guard((tracker, tracks), static call =>
        {
            var (tracker, target) = (FromHandle<Tracker>(call.tracker, "tracker"), Read<Tracks>(call.tracks, "tracks"));
            lock (tracker)
                target.Write(tracker);
            Write(target, call.tracks, "tracks");
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_window_create")]
    public static Status CreateWindow(nint options, int columns, int maxRows, double duration, nint window) =>
        Guard((options, columns, maxRows, duration, window), static call =>
            *NotNull((nint*)call.window, "window") = ToHandle(
                new SlidingWindow((Dbscan)Layouts.ForDbscan.Read(call.options), call.columns, call.maxRows, call.duration == 0 ? null : call.duration)
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "fc_window_destroy")]
    public static Status DestroyWindow(nint window) => Guard(window, static handle => Release<SlidingWindow>(handle, "window"));

    [UnmanagedCallersOnly(EntryPoint = "fc_window_add")]
    public static Status Add(nint window, nint data, nint times, nint held) =>
        Guard((window, data, times, held), static call =>
        {
            var (window, rows) = (FromHandle<SlidingWindow>(call.window, "window"), Read<Rows>(call.data, "data"));
            if (rows.Weights != null || rows.CategoryCounts != null)
                throw new ArgumentException("A window takes neither weights nor categories.");
            var times = new ReadOnlySpan<double>((void*)call.times, call.times == 0 ? 0 : rows.RowCount);
            lock (window)
            {
                if (rows.Type == ValueType.Float32)
                    window.Add(rows.As<float>(), times);
                else
                    window.Add(rows.As<double>(), times);
                if (call.held != 0)
                    *(int*)call.held = window.RowNumbers.Length;
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "fc_window_cluster")]
    public static Status Cluster(nint workspace, nint window, nint tracker, nint output) =>
        Guard((workspace, window, tracker, output), static call =>
        {
            var (window, target) = (FromHandle<SlidingWindow>(call.window, "window"), Read<Output>(call.output, "output"));
            var tracker = call.tracker == 0 ? null : FromHandle<Tracker>(call.tracker, "tracker");
            var (workspace, cancellation) = Cancellable.Begin(call.workspace);
            lock (window)
            {
                lock ((object?)tracker ?? window)
                    target.Write(window.Cluster(workspace, tracker, cancellation));
                if (target.Labels != null)
                    window.Labels.CopyTo(target.LabelsOf(window.Labels.Length));
            }
            Write(target, call.output, "output");
        });

    private static ReadOnlySpan<int> LabelsAt(nint labels, int rows) => rows == 0 ? [] : new(NotNull((int*)labels, "labels"), rows);
}

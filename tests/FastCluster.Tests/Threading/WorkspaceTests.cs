using System.Collections.Concurrent;
using FastCluster.Tests.Support;

namespace FastCluster.Tests.Threading;

[Collection(nameof(ServiceTests))]
public class WorkspaceTests
{
    private static readonly Dataset Small = new Random(1).Blobs(500, 3, 3).ToDataset(), Large = new Random(2).Blobs(200_000, 3, 3).ToDataset();

    private static void Limit(Workspace workspace, long bytes)
    {
        using var lease = Workspace.Enter(workspace, null, null, default);
        lease.Scheduler.Scratch.LimitBytes = bytes;
    }

    [Fact]
    public void A_workspace_that_ran_out_of_memory_holds_none_and_serves_the_next_fit()
    {
        using var workspace = new Workspace(2);
        var dbscan = new Dbscan(0.5);
        dbscan.Fit(Large, workspace);
        Limit(workspace, 1 << 20);

        // Memory that it holds still serves, and a fit that needs more is refused.
        dbscan.Fit(Large, workspace);
        Assert.Throws<InsufficientMemoryException>(() => (dbscan with { Scaling = Scaling.ZScore }).Fit(Large, workspace));
        Assert.Equal(0, workspace.HeldBytes);
        for (int fit = 0; fit < 3; fit++)
            Assert.Equal(3, new Dbscan(1.5).Fit(Small, workspace).ClusterCount);
        Assert.InRange(workspace.HeldBytes, 1, 1 << 20);
    }

    [Fact]
    public void One_large_fit_does_not_keep_its_memory_for_ever()
    {
        using var workspace = new Workspace(1);
        new Dbscan(0.5).Fit(Large, workspace);
        long peak = workspace.PeakBytes;
        Assert.InRange(workspace.HeldBytes, peak, 2 * peak);
        for (int fit = 0; fit < 20; fit++)
            new Dbscan(1.5).Fit(Small, workspace);
        Assert.InRange(workspace.HeldBytes, 1, peak / 4);
        Assert.Equal(peak, workspace.PeakBytes);
    }

    [Fact]
    public void A_disposed_workspace_keeps_no_copy_of_its_input()
    {
        float[] values = new float[6_000_000];
        int[] labels = new int[values.Length / 3];
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var workspace = new Workspace(1);
        new Dbscan(1).Fit<float>(values, 3, labels, workspace);
        workspace.Dispose();
        Assert.Equal(0, workspace.HeldBytes);
        Assert.InRange(GC.GetTotalMemory(forceFullCollection: true) - before, long.MinValue, values.Length);
        GC.KeepAlive((values, labels, workspace));
    }

    [Fact]
    public void Concurrent_default_fits_share_one_set_of_helpers()
    {
        const int Fits = 8;
        var workers = new ConcurrentDictionary<int, int>();
        using var together = new Barrier(Fits);
        int chunks = 0;
        Thread[] callers =
        [
            .. Enumerable.Range(0, Fits).Select(_ => new Thread(() =>
            {
                using var lease = Workspace.Enter(null, null, null, default);
                together.SignalAndWait();
                lease.Scheduler.For(100, 1, 0, (ref _, _) =>
                {
                    workers[Environment.CurrentManagedThreadId] = Interlocked.Increment(ref chunks);
                    Thread.Sleep(1);
                });
                together.SignalAndWait();
            })),
        ];
        Array.ForEach(callers, caller => caller.Start());
        Array.ForEach(callers, caller => caller.Join());
        Assert.Equal(100 * Fits, chunks);
        Assert.InRange(workers.Count, Fits, Fits + Environment.ProcessorCount - 1);
    }

    [Fact]
    public void Cancelling_inside_a_helper_stops_the_loop_and_leaves_the_workspace_usable()
    {
        using var workspace = new Workspace(3);
        using var source = new CancellationTokenSource();
        var (caller, chunks) = (Environment.CurrentManagedThreadId, 0);
        using (var lease = Workspace.Enter(workspace, null, null, source.Token))
        {
            Assert.ThrowsAny<OperationCanceledException>(() =>
                lease.Scheduler.For(1000, 1, 0, (ref _, chunk) =>
                {
                    Interlocked.Increment(ref chunks);
                    chunk.Scratch.Rent<byte>(1 << 20);
                    if (Environment.CurrentManagedThreadId == caller)
                    {
                        source.Token.WaitHandle.WaitOne();
                        return;
                    }
                    source.Cancel();
                    source.Token.ThrowIfCancellationRequested();
                })
            );
        }
        Assert.InRange(chunks, 1, 3);
        Assert.Equal(new Dbscan(0.5).Fit(Large).Labels.AsSpan(), new Dbscan(0.5).Fit(Large, workspace).Labels.AsSpan());
    }
}

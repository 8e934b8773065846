using System.Reflection;
using FastCluster.Tests.Support;
using FastCluster.Threading;

namespace FastCluster.Tests.Threading;

/// <summary><see cref="Thread.Interrupt"/> makes a thread's next wait throw, so each test arranges which wait that is.</summary>
[Collection(nameof(ServiceTests))]
public class InterruptTests
{
    private const int Patience = 10_000;

    [Fact]
    public Task An_interrupted_caller_stays_in_the_loop_until_its_helpers_have_left() => OnOwnThread(() =>
    {
        using var scheduler = new Scheduler(new WorkerTeam(2));
        bool helperHasLeft = false;
        void Help()
        {
            Thread.Sleep(300);
            helperHasLeft = true;
        }
        Assert.Throws<ThreadInterruptedException>(() => RunOnBoth(scheduler, Thread.CurrentThread.Interrupt, Help));
        Assert.True(helperHasLeft);
        RunOnBoth(scheduler, () => { }, () => { });
    });

    [Fact]
    public Task An_interrupt_is_not_lost_behind_a_helpers_exception() => OnOwnThread(() =>
    {
        using var scheduler = new Scheduler(new WorkerTeam(2));
        static void WaitLater()
        {
            Thread.Sleep(200);
            Thread.CurrentThread.Interrupt();
            Thread.Sleep(Patience);
        }
        Assert.Throws<ThreadInterruptedException>(() => RunOnBoth(scheduler, WaitLater, () => throw new InvalidOperationException()));
        RunOnBoth(scheduler, () => { }, () => { });
    });

    [Fact]
    public Task An_interrupt_while_waking_the_helpers_frees_the_team() => OnOwnThread(() =>
    {
        var team = new WorkerTeam(2);
        using var scheduler = new Scheduler(team);
        RunOnBoth(scheduler, () => { }, () => { });
        var holder = HoldGateAndInterrupt(team);
        Assert.Throws<ThreadInterruptedException>(() => scheduler.For(2, 1, 0, static (ref _, _) => { }));
        holder.Join();
        RunOnBoth(scheduler, () => { }, () => { });
    });

    [Fact]
    public Task An_interrupt_while_disposing_still_ends_the_helpers_and_stays_pending() => OnOwnThread(() =>
    {
        var team = new WorkerTeam(2);
        var (scheduler, helper) = (new Scheduler(team), default(Thread));
        RunOnBoth(scheduler, () => { }, () => helper = Thread.CurrentThread);
        HoldGateAndInterrupt(team);
        scheduler.Dispose();
        Assert.Throws<ThreadInterruptedException>(() => Thread.Sleep(Patience));
        Assert.True(helper!.Join(Patience));
    });

    [Fact]
    public Task Interrupted_fits_leave_the_workspace_and_the_result_usable() => OnOwnThread(() =>
    {
        var (data, dbscan) = (new Random(1).Blobs(50_000, 3, 4).ToDataset(), new Dbscan(0.5));
        using var workspace = new Workspace(4);
        var expected = dbscan.Fit(data, workspace);
        for (int round = 0; round < 10; round++)
        {
            DbscanResult? result = null;
            ExpectInterrupt(() => result = dbscan.Fit(data, workspace));
            result ??= dbscan.Fit(data, workspace);
            ExpectInterrupt(() => _ = result.Geometry[0].Box);
            Assert.Equal(expected.Labels.AsSpan(), result.Labels.AsSpan());
            Assert.Equal(expected.Geometry[0].Box, result.Geometry[0].Box);
        }
    });

    private static Task OnOwnThread(Action test) => Task.Factory.StartNew(test, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>The work throws if it waits; otherwise the interrupt must still be pending after it.</summary>
    private static void ExpectInterrupt(Action work) => Assert.Throws<ThreadInterruptedException>(() =>
    {
        Thread.CurrentThread.Interrupt();
        work();
        Thread.Sleep(Patience);
    });

    /// <summary>A loop of two chunks, which fails unless the caller and a helper each take one.</summary>
    private static void RunOnBoth(Scheduler scheduler, Action onCaller, Action onHelper)
    {
        var (caller, together) = (Thread.CurrentThread, new Barrier(2));
        scheduler.For(2, 1, 0, (ref _, _) =>
        {
            Assert.True(together.SignalAndWait(Patience));
            (Thread.CurrentThread == caller ? onCaller : onHelper)();
        });
    }

    /// <summary>Lets the helper fall asleep, and has another thread hold the lock that waking it needs.</summary>
    private static Thread HoldGateAndInterrupt(WorkerTeam team)
    {
        object gate = typeof(WorkerTeam).GetField("gate", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(team)!;
        var isHeld = new TaskCompletionSource();
        var holder = new Thread(() =>
        {
            Thread.Sleep(200);
            lock (gate)
            {
                isHeld.SetResult();
                Thread.Sleep(500);
            }
        });
        holder.Start();
        isHeld.Task.Wait();
        Thread.CurrentThread.Interrupt();
        return holder;
    }
}

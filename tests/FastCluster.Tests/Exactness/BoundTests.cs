using FastCluster.Threading;

namespace FastCluster.Tests.Exactness;

/// <summary>Tests that hold a bound of docs/exactness.md to exact arithmetic. Each has the threads and memory of a fit.</summary>
public abstract class BoundTests : IDisposable
{
    private readonly Workspace workspace = new(threads: 1);
    private readonly Workspace.Lease lease;

    protected BoundTests() => lease = Workspace.Enter(workspace, null, null, default);

    private protected Scheduler Scheduler => lease.Scheduler;

    private protected ScratchArena Arena => lease.Scheduler.Scratch;

    public void Dispose()
    {
        lease.Dispose();
        workspace.Dispose();
        GC.SuppressFinalize(this);
    }
}

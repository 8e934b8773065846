using FastCluster.Threading;

namespace FastCluster;

/// <summary>
/// The threads and scratch memory of a fit, kept for the next one. It serves one fit at a time. It gives its memory back
/// when it is disposed, when a fit runs out, and when many fits in a row have needed far less.
/// </summary>
public sealed class Workspace : IDisposable
{
    private const int Idle = 0, Busy = 1, Disposed = 2;
    private const int MaxThreads = 1024;

    /// <summary>The most scratch memory that is kept between fits that were given no workspace.</summary>
    private const long SpareBytes = 64 << 20;

    private static Workspace? spare;

    private readonly Scheduler scheduler;
    private readonly InputCache inputs = new();

    /// <summary>Changed atomically, so just one of <see cref="Dispose"/> and a running fit's end frees the memory: whichever comes last.</summary>
    private int state;

    /// <summary>Creates a workspace. Its threads start with the first fit that needs them.</summary>
    /// <param name="threads">How many threads a fit uses, the caller's included. By default it is every processor that the process may
    /// use, and all such workspaces share one set of threads.</param>
    public Workspace(int? threads = null)
    {
        if (threads is < 1 or > MaxThreads)
            throw new ArgumentOutOfRangeException(nameof(threads), $"The number of threads must be from 1 to {MaxThreads}, not {threads}.");
        scheduler = new Scheduler(threads is { } own ? new WorkerTeam(own) : WorkerTeam.Share());
    }

    /// <summary>Ends the threads of a workspace that was never disposed.</summary>
    ~Workspace() => scheduler?.Dispose();

    /// <summary>How many threads a fit uses, the caller's included.</summary>
    public int Threads => scheduler.Threads;

    /// <summary>The most scratch memory that fits on this workspace have used, in bytes.</summary>
    public long PeakBytes => scheduler.PeakBytes;

    internal long HeldBytes => scheduler.HeldBytes;

    internal long SharedTicks => scheduler.SharedTicks;

    /// <summary>Ends the threads and frees the memory. If a fit is running, that happens when it ends.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref state, Disposed) == Idle)
            scheduler.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Claims <paramref name="workspace"/>, or a spare one, and keeps <paramref name="input"/> alive until the lease ends.</summary>
    internal static Lease Enter(Workspace? workspace, object? input, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var claimed = workspace ?? Interlocked.Exchange(ref spare, null) ?? new Workspace();
        int before = Interlocked.CompareExchange(ref claimed.state, Busy, Idle);
        ObjectDisposedException.ThrowIf(before == Disposed, claimed);
        if (before == Busy)
            throw new InvalidOperationException("This workspace is in use by another fit. Give each concurrent fit its own.");
        try
        {
            claimed.scheduler.Attach(progress, cancellation);
            return new Lease(claimed, claimed.scheduler.Scratch.Open(), isSpare: workspace is null, input);
        }
        catch
        {
            claimed.Leave(isSpare: workspace is null);
            throw;
        }
    }

    private void Leave(bool isSpare)
    {
        Debug.Assert(state != Idle, "A lease ends once.");
        scheduler.EndFit();
        if (Interlocked.CompareExchange(ref state, Idle, Busy) == Disposed)
            scheduler.Dispose();
        else if (isSpare && (scheduler.HeldBytes > SpareBytes || Interlocked.CompareExchange(ref spare, this, null) is not null))
            Dispose();
    }

    internal readonly struct Lease(Workspace workspace, ScratchArena.Scope scope, bool isSpare, object? input) : IDisposable
    {
        public Scheduler Scheduler => workspace.scheduler;

        public InputCache Inputs => workspace.inputs;

        public void Dispose()
        {
            scope.Dispose();
            workspace.Leave(isSpare);
            GC.KeepAlive(input);
        }
    }
}

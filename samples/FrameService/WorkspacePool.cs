using System.Collections.Concurrent;
using System.Threading.RateLimiting;
using FastCluster;

namespace FrameService;

/// <summary>A fixed number of warm workspaces, and a short queue for them. A request beyond that is refused at once.</summary>
internal sealed class WorkspacePool(int size, int queueLength) : IDisposable
{
    // One thread each gives the most frames a second; fewer workspaces with more threads give the quickest answer.
    private readonly ConcurrentBag<Workspace> idle = [.. Enumerable.Range(0, size).Select(_ => new Workspace(threads: 1))];
    private readonly ConcurrencyLimiter turns = new(new() { PermitLimit = size, QueueLimit = queueLength });

    /// <summary>The work has a thread of its own, so that the server's threads stay free to read and to refuse.</summary>
    public async Task<T> RunAsync<T>(Func<Workspace, T> work, CancellationToken cancellation)
    {
        using var turn = await turns.AcquireAsync(cancellationToken: cancellation);
        if (!turn.IsAcquired || !idle.TryTake(out var workspace))
            throw new BadHttpRequestException("Every workspace is busy, and the queue is full.", StatusCodes.Status503ServiceUnavailable);
        try
        {
            return await Task.Factory.StartNew(() => work(workspace), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            idle.Add(workspace);
        }
    }

    public void Dispose()
    {
        turns.Dispose();
        foreach (var workspace in idle)
            workspace.Dispose();
    }
}

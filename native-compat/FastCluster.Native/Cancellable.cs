namespace FastCluster.Native;

/// <summary>fc_workspace: a workspace, or none if the shared one is borrowed, and the means to cancel the work that is running on it.</summary>
internal sealed class Cancellable(Workspace? workspace) : IDisposable
{
    private const int Borrowed = -1;

    private volatile CancellationTokenSource source = new();

    public static Cancellable Create(int threads) => new(threads == Borrowed ? null : new Workspace(threads == 0 ? null : threads));

    /// <summary>What one call runs with. The handle may be NULL.</summary>
    public static (Workspace? Workspace, CancellationToken Cancellation) Begin(nint handle) =>
        handle == 0 ? default : Boundary.FromHandle<Cancellable>(handle, "workspace").Begin();

    public void Cancel() => source.Cancel();

    public void Dispose() => workspace?.Dispose();

    private (Workspace?, CancellationToken) Begin() => (workspace, (source.IsCancellationRequested ? source = new() : source).Token);
}

using CommunityToolkit.HighPerformance.Buffers;

namespace FastCluster.Data;

internal static class RowBuffer
{
    public const int StackLength = 256;
}

/// <summary>Room for one row in a method that has no arena: on the stack, or from the shared pool when the row is too wide for that.</summary>
internal readonly ref struct RowBuffer<T>
{
    private readonly SpanOwner<T> pooled;

    public RowBuffer(Span<T> stack, int length)
    {
        if (length > stack.Length)
            pooled = SpanOwner<T>.Allocate(length);
        Span = length > stack.Length ? pooled.Span : stack[..length];
    }

    public Span<T> Span { get; }

    public void Dispose()
    {
        if (pooled.Length > 0)
            pooled.Dispose();
    }
}

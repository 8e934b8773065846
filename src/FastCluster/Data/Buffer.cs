using System.Diagnostics.CodeAnalysis;

namespace FastCluster.Data;

/// <summary>A bounds-checked view of <see cref="Arena"/> memory. Unlike a span, it can be a field of anything and cross threads.</summary>
internal readonly unsafe struct Buffer<T>(T* pointer, int length)
    where T : unmanaged
{
    public T* Pointer { get; } = pointer;

    public int Length { get; } = length;

    public bool IsEmpty => Length == 0;

    public Span<T> Span => new(Pointer, Length);

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if ((uint)index >= (uint)Length)
                ThrowOutOfRange();
            return ref Pointer[(uint)index];
        }
    }

    public static implicit operator Span<T>(Buffer<T> buffer) => buffer.Span;

    public static implicit operator ReadOnlySpan<T>(Buffer<T> buffer) => buffer.Span;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Buffer<T> Slice(int start, int length)
    {
        if ((ulong)(uint)start + (uint)length > (uint)Length)
            ThrowOutOfRange();
        return new(Pointer + start, length);
    }

    /// <summary>Part of this as a packed table.</summary>
    public Columns<T> AsColumns(int start, int rows, int columns) => new(Slice(start, checked(rows * columns)).Pointer, rows, rows, columns);

    /// <summary>A copy of the values at some positions. An empty buffer stands for something absent, such as weights, and stays empty.</summary>
    public Buffer<T> Gather(ReadOnlySpan<int> positions, Arena arena)
    {
        var gathered = arena.Rent<T>(IsEmpty ? 0 : positions.Length);
        for (int at = 0; at < gathered.Length; at++)
            gathered[at] = this[positions[at]];
        return gathered;
    }

    public Span<T>.Enumerator GetEnumerator() => Span.GetEnumerator();

    [DoesNotReturn]
    private static void ThrowOutOfRange() => throw new InvalidOperationException("An index is outside its buffer.");
}

using System.Diagnostics.CodeAnalysis;

namespace FastCluster.Data;

/// <summary>A bounds-checked structure-of-arrays view of <see cref="Arena"/> memory. A missing value is NaN.</summary>
internal readonly unsafe struct Columns<T>(T* pointer, nint stride, int rows, int count)
    where T : unmanaged
{
    public T* Pointer { get; } = pointer;

    /// <summary>Elements from the start of one column to the start of the next.</summary>
    public nint Stride { get; } = stride;

    public int Rows { get; } = rows;

    public int Count { get; } = count;

    /// <summary>All the values of a packed table.</summary>
    public Span<T> Flat =>
        Stride != Rows ? throw new InvalidOperationException("The table is not packed.")
        : (long)Rows * Count > int.MaxValue ? throw TooLarge()
        : new(Pointer, Rows * Count);

    public Span<T> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if ((uint)column >= (uint)Count)
                ThrowOutOfRange();
            return new(Pointer + column * Stride, Rows);
        }
    }

    public ref T this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if ((uint)row >= (uint)Rows || (uint)column >= (uint)Count)
                ThrowOutOfRange();
            return ref Pointer[column * Stride + row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Columns<T> Slice(int firstRow, int rows)
    {
        if ((ulong)(uint)firstRow + (uint)rows > (uint)Rows)
            ThrowOutOfRange();
        return new(Pointer + firstRow, Stride, rows, Count);
    }

    public Columns<T> SliceColumns(int first, int count) =>
        (ulong)(uint)first + (uint)count <= (uint)Count
            ? new(Pointer + first * Stride, Stride, Rows, count)
            : throw new ArgumentOutOfRangeException(nameof(count));

    /// <summary>One column, in a form that can be kept.</summary>
    public Buffer<T> Column(int column) =>
        (uint)column < (uint)Count ? new(Pointer + column * Stride, Rows) : throw new ArgumentOutOfRangeException(nameof(column));

    public bool SharesMemoryWith(Columns<T> other) => Pointer == other.Pointer;

    public void ReadRow(int row, Span<T> values)
    {
        for (int column = 0; column < Count; column++)
            values[column] = this[row, column];
    }

    public void WriteRow(int row, ReadOnlySpan<T> values)
    {
        for (int column = 0; column < Count; column++)
            this[row, column] = values[column];
    }

    public void CopyTo(Columns<T> target)
    {
        for (int column = 0; column < Count; column++)
            this[column].CopyTo(target[column]);
    }

    /// <summary>Copies the listed rows, in order, to the first rows of <paramref name="target"/>.</summary>
    public void Gather(ReadOnlySpan<int> rows, Columns<T> target)
    {
        Debug.Assert(rows.IsEmpty || !SharesMemoryWith(target), "A row may be read after its position is written.");
        for (int column = 0; column < Count; column++)
        {
            Span<T> from = this[column], to = target[column][..rows.Length];
            for (int i = 0; i < rows.Length; i++)
                to[i] = from[rows[i]];
        }
    }

    private InsufficientMemoryException TooLarge() => new($"This needs a table of {Rows:N0} × {Count:N0} numbers, which is more than one can hold.");

    [DoesNotReturn]
    private static void ThrowOutOfRange() => throw new InvalidOperationException("A row or column is outside its table.");
}

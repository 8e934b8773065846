using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;

namespace FastCluster.Data;

/// <summary>Rows in a caller's memory, which can be read a block at a time.</summary>
internal interface IRowSource
{
    int RowCount { get; }

    int ColumnCount { get; }

    /// <summary>Fills <paramref name="target"/> with the rows from <paramref name="firstRow"/> on.</summary>
    void CopyTo<TTarget>(int firstRow, Columns<TTarget> target)
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>;
}

/// <summary>Rows whose values lie side by side. The rows may be any number of bytes apart, so nothing need be aligned.</summary>
internal readonly unsafe ref struct StridedRows<T>(ref byte first, nint stride, int rows, int columns) : IRowSource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Values transposed at a time: few enough to stay in the first-level cache for every column's pass.</summary>
    private const int TransposeValues = 2048;

    private const int MinWideColumns = 16;

    private readonly ref byte first = ref first;

    public int RowCount => rows;

    public int ColumnCount => columns;

    public static implicit operator StridedRows<T>(ReadOnlySpan2D<T> rows)
    {
        ref T start = ref rows.DangerousGetReference();
        nint stride = rows.Height > 1 && rows.Width > 0 ? Unsafe.ByteOffset(ref start, ref rows.DangerousGetReferenceAt(1, 0)) : 0;
        return new(ref Unsafe.As<T, byte>(ref start), stride, rows.Height, rows.Width);
    }

    /// <summary>Some adjacent fields of each struct, from <paramref name="offset"/> bytes into it.</summary>
    public static StridedRows<T> OfFields<TPoint>(ReadOnlySpan<TPoint> points, int columns, int offset)
        where TPoint : unmanaged
    {
        Rule.Count.Check(columns, nameof(columns));
        Rule.AtLeast0.Check(offset, nameof(offset));
        if (offset + (long)columns * sizeof(T) > sizeof(TPoint))
            throw new ArgumentException($"{columns} values from byte {offset} on do not fit in a point of {sizeof(TPoint)} bytes.", nameof(columns));
        ref byte start = ref Unsafe.As<TPoint, byte>(ref MemoryMarshal.GetReference(points));
        return new(ref points.IsEmpty ? ref start : ref Unsafe.Add(ref start, offset), sizeof(TPoint), points.Length, columns);
    }

    public ReadOnlySpan<T> Row(int row) =>
        (uint)row < (uint)RowCount
            ? MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref Unsafe.Add(ref first, row * stride)), ColumnCount)
            : throw new ArgumentOutOfRangeException(nameof(row));

    public void CopyTo<TTarget>(int firstRow, Columns<TTarget> target)
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((ulong)(uint)firstRow + (uint)target.Rows, (ulong)RowCount);
        fixed (byte* start = &first)
        {
            if (typeof(T) == typeof(TTarget) && ColumnCount >= MinWideColumns && ((nint)start | stride) % sizeof(T) == 0)
            {
                new Columns<TTarget>((TTarget*)(start + firstRow * stride), stride / sizeof(T), ColumnCount, target.Rows).TransposeTo(target);
                return;
            }
            for (int done = 0, step = Math.Max(16, TransposeValues / ColumnCount); done < target.Rows; done += step)
            {
                var block = target.Slice(done, Math.Min(step, target.Rows - done));
                for (int column = 0; column < ColumnCount; column++)
                    CopyColumn(start + (firstRow + done) * stride + (nint)column * sizeof(T), stride, block.Column(column).Pointer, block.Rows);
            }
        }
    }

    private static void CopyColumn<TTarget>(byte* from, nint stride, TTarget* to, int count)
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>
    {
        for (TTarget* end = to + count; to < end; to++, from += stride)
            *to = TTarget.CreateTruncating(Unsafe.ReadUnaligned<T>(from));
    }
}

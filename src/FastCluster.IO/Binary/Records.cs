using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using FastCluster.Data;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Binary;

/// <summary>Moves fixed-size binary records between a stream and columns, a batch at a time.</summary>
internal static class Records
{
    private const int BatchBytes = 1 << 18;

    public static void Read(
        Stream stream,
        int rows,
        int stride,
        IReadOnlyList<(NumberColumn Column, int Offset)> fields,
        bool bigEndian,
        CancellationToken cancellation
    )
    {
        int batch = Math.Min(rows, Math.Max(BatchBytes / Math.Max(stride, 1), 16));
        byte[] bytes = new byte[batch * stride];
        for (int first = 0; first < rows; first += batch)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(batch, rows - first);
            stream.ReadExactly(bytes, 0, count * stride);
            foreach (var (column, offset) in fields)
                column.Read(bytes.AsSpan(offset), stride, first, count, bigEndian);
        }
    }

    /// <summary>Reads records of little-endian floats or doubles alone, into one block.</summary>
    public static Column[] ReadBlock<T>(Stream stream, int rows, int width, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var owner = new PinnedArena();
        var block = owner.RentColumns<T>(rows, width);
        int batch = Math.Min(rows, Math.Max(BatchBytes / Unsafe.SizeOf<T>() / width, 64));
        var values = new T[batch * width];
        for (int first = 0; first < rows; first += batch)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(batch, rows - first);
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan(0, count * width)));
            ((StridedRows<T>)new ReadOnlySpan2D<T>(values, count, width)).CopyTo(0, block.Slice(first, count));
        }
        return [.. Enumerable.Range(0, width).Select(column => new BlockColumn<T>(Table.DefaultName(column), owner, block, column))];
    }

    public static void Write(Stream stream, int rows, IReadOnlyList<NumericColumn> columns, CancellationToken cancellation) =>
        Write(stream, rows, startBytes: 0, writeStart: null, columns, cancellation);

    /// <summary>Each record starts with the bytes that <paramref name="writeStart"/> sets for its row, and ends with the columns.</summary>
    public static void Write(
        Stream stream, int rows, int startBytes, Action<int, byte[]>? writeStart, IReadOnlyList<NumericColumn> columns, CancellationToken cancellation
    )
    {
        NumericColumn[] fields = [.. columns];
        int[] sizes = Array.ConvertAll(fields, field => NumberColumn.Describe(field.ValueType).Size);
        byte[] record = new byte[startBytes + sizes.Sum()];
        for (int row = 0; row < rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            writeStart?.Invoke(row, record);
            for (int at = 0, offset = startBytes; at < fields.Length; offset += sizes[at++])
                fields[at].Write(row, record.AsSpan(offset));
            stream.Write(record);
        }
    }

    /// <summary>The table's columns, if a format of numbers alone can hold them.</summary>
    public static List<NumericColumn> NumericColumns(Table table, string format) =>
        [
            .. table.Columns.Select(column =>
                column is NumericColumn
                    ? column.RequireNumeric()
                    : throw new InvalidInputException($"Column {Quote.Of(column.Name)} holds text, which {format} cannot. Write a .csv file.")
            ),
        ];

    public static NumericColumn As<T>(NumericColumn column, int rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (column.ValueType == typeof(T))
            return column;
        var values = new T[rows];
        column.CopyTo<T>(values);
        return new NumberColumn<T>(column.Name, values);
    }
}

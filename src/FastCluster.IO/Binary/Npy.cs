using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Binary;

/// <summary>NumPy's .npy format, for arrays of numbers with one or two dimensions.</summary>
internal static partial class Npy
{
    private const int HeaderAlignment = 64;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static Table Read(Source source)
    {
        using var stream = source.Open();
        var (header, headerEnd) = ReadHeader(stream);
        var (type, order, shape) = (TypeEntry().Match(header), OrderEntry().Match(header), ShapeEntry().Match(header));
        if (!order.Success || !shape.Success)
            throw new InvalidInputException("Its .npy header is damaged: it gives no shape or order.");
        (char kind, int size) = type.Success ? (type.Groups[2].Value.Replace('b', 'u')[0], type.Groups[3].Value[0] - '0') : default;
        if (!NumberColumn.Supports(kind, size))
            throw new InvalidInputException("Its elements are not plain floats or integers. Save it with array.astype(float).");
        long[] lengths = [.. shape.Groups[1].Captures.Select(length => long.Parse(length.ValueSpan, CultureInfo.InvariantCulture))];
        if (lengths is not ([_] or [_, > 0]))
            throw new InvalidInputException($"Its shape is ({string.Join(", ", lengths)}); it must be (rows, columns). Reshape it.");

        long width = lengths.Length == 1 ? 1 : lengths[1];
        Limits.CheckColumns(width);
        int rows = Limits.CheckRows(lengths[0], width * size, source.Length - headerEnd);
        bool bigEndian = type.Groups[1].Value == ">", byColumns = order.Groups[1].Value == "True";
        if (kind == 'f' && size > 2 && !bigEndian && !byColumns)
        {
            var read = size == sizeof(float) ? (Func<Stream, int, int, CancellationToken, Column[]>)Records.ReadBlock<float> : Records.ReadBlock<double>;
            return new Table(".npy", rows, read(stream, rows, (int)width, source.Cancellation));
        }
        NumberColumn[] columns =
        [
            .. Enumerable.Range(0, (int)width).Select(column => NumberColumn.Create(Table.DefaultName(column), kind, size, rows)),
        ];
        foreach (var group in columns.Chunk(byColumns ? 1 : columns.Length))
        {
            Records.Read(
                stream,
                rows,
                group.Length * size,
                [.. group.Select((column, index) => (column, index * size))],
                bigEndian,
                source.Cancellation
            );
        }

        return new Table(".npy", rows, columns);
    }

    /// <summary>Columns of different types are all written as doubles.</summary>
    public static void Write(Table table, Stream stream, CancellationToken cancellation)
    {
        var columns = Records.NumericColumns(table, ".npy");
        if (columns.DistinctBy(column => column.ValueType).Count() > 1)
            columns = [.. columns.Select(column => Records.AsDoubles(column, table.RowCount))];
        WriteHeader(stream, columns[0].ValueType, $"{table.RowCount}, {columns.Count}");
        Records.Write(stream, table.RowCount, columns, cancellation);
    }

    public static void WriteVector(ReadOnlySpan<int> values, Stream stream)
    {
        WriteHeader(stream, typeof(int), $"{values.Length},");
        for (int part; !values.IsEmpty; values = values[part..])
            stream.Write(MemoryMarshal.AsBytes(values[..(part = Math.Min(values.Length, 1 << 24))]));
    }

    private static (string Text, long End) ReadHeader(Stream stream)
    {
        Span<byte> start = stackalloc byte[8],
            length = stackalloc byte[4];
        stream.ReadExactly(start);
        if (!start.StartsWith(Magic) || start[6] is < 1 or > 3)
            throw new InvalidInputException("It is not a .npy file of version 1 to 3.");
        int lengthBytes = start[6] == 1 ? 2 : 4;
        length.Clear();
        stream.ReadExactly(length[..lengthBytes]);
        uint declared = BinaryPrimitives.ReadUInt32LittleEndian(length);
        byte[] text =
            declared <= Limits.HeaderBytes
                ? new byte[declared]
                : throw new InvalidInputException($"Its header is {declared:N0} bytes long; the limit is {Limits.HeaderBytes:N0}.");
        stream.ReadExactly(text);
        return (Encoding.Latin1.GetString(text), start.Length + lengthBytes + declared);
    }

    private static void WriteHeader(Stream stream, Type valueType, string shape)
    {
        var (kind, size) = NumberColumn.Describe(valueType);
        string text = $"{{'descr': '<{kind}{size}', 'fortran_order': False, 'shape': ({shape}), }}";
        int before = Magic.Length + 4,
            length = (before + text.Length + HeaderAlignment) / HeaderAlignment * HeaderAlignment - before;
        stream.Write([.. Magic, 1, 0, (byte)length, (byte)(length >> 8), .. Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n")]);
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=]?)([fiub])([0-9])['"]""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?:([0-9]{1,18})L?\s*(?:,\s*|(?=\))))*\)""")]
    private static partial Regex ShapeEntry();
}

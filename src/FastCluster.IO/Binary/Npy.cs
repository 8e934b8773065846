using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Binary;

/// <summary>NumPy's .npy format, for tables, images of points, and arrays of structures.</summary>
internal static partial class Npy
{
    private const int HeaderAlignment = 64, MaxPointValues = 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static IEnumerable<Table> Read(Source source, ReadOptions options)
    {
        using var stream = source.Open();
        var (header, headerEnd) = ReadHeader(stream);
        var (order, shape) = (OrderEntry().Match(header), ShapeEntry().Match(header));
        if (!order.Success || !shape.Success)
            throw new InvalidInputException("Its .npy header is damaged: it gives no shape or order.");
        var type = NpyType.Of(header);
        long[] lengths = [.. shape.Groups[1].Captures.Select(length => long.Parse(length.ValueSpan, CultureInfo.InvariantCulture))];
        var (height, width, values) = (type.Fields[0].Name is null, lengths) switch
        {
            (_, [var count]) => (1, count, 1),
            (true, [var count, > 0 and var columns]) => (1, count, columns),
            (true, [var down, var across, >= 3 and <= MaxPointValues and var own]) => (down, across, own),
            (false, [var down, var across]) => (down, across, 1L),
            _ => throw new InvalidInputException(
                $"Its shape is ({string.Join(", ", lengths)}); it must be (rows, columns), or for an image of points (height, width, 3). Reshape it."
            ),
        };
        Limits.CheckColumns(values);
        (long rows, bool byColumns) = (long.CreateSaturating((Int128)height * width), order.Groups[1].Value == "True");
        if (byColumns && height > 1)
            options.Pieces?.CheckWhole(4.0 * source.Length, "An image in Fortran order");
        var runs = PieceLimits.Runs(byColumns && height > 1 ? null : options.Pieces, rows, values * type.Bytes, source.Length - headerEnd);
        if (type.Skipped is [_, ..] skipped)
            options.OnNote?.Invoke($"Skipped as not numbers: {string.Join(", ", skipped.Select(name => Quote.Of(name)))}.");

        using var seekable = byColumns && options.Pieces is not null ? source.OpenSeekable() : null;
        foreach (var run in runs)
        {
            Stream AtColumn(int column)
            {
                seekable?.Position = headerEnd + (column * rows + run.First) * type.Bytes;
                return seekable ?? stream;
            }
            var table = new Table(".npy", run.Count, ReadColumns(AtColumn, type, run.Count, (int)values, byColumns, source.Cancellation));
            if (byColumns && height > 1)
            {
                table = new TableParts(table, asText: false).Take([
                    .. Enumerable.Range(0, run.Count).Select(pixel => (int)(pixel % width * height + pixel / width)),
                ]);
            }
            foreach (var (axis, name) in lengths.Length == 3 ? CloudShape.Axes.Index() : [])
                table.Columns[axis].Name = name;
            CloudShape cloud = rows == 0 || height == 1 ? new(run.Count, 1) : new((int)width, (int)height);
            yield return CloudShape.Axes.All(axis => table.Find(axis) is not null) ? table with { Cloud = cloud } : table;
        }
    }

    /// <summary>Columns of different types are all written as doubles.</summary>
    public static void Write(PiecewiseTable table, Stream stream, CancellationToken cancellation)
    {
        foreach (var (number, piece) in table.Pieces.Index())
        {
            var columns = Records.NumericColumns(piece, ".npy");
            if (columns.DistinctBy(column => column.ValueType).Count() > 1)
                columns = [.. columns.Select(column => Records.As<double>(column, piece.RowCount))];
            if (number == 0)
                WriteHeader(stream, columns[0].ValueType, $"{table.RowCount}, {columns.Count}");
            Records.Write(stream, piece.RowCount, columns, cancellation);
        }
    }

    public static void WriteVector(long count, IEnumerable<int[]> runs, Stream stream)
    {
        WriteHeader(stream, typeof(int), $"{count},");
        foreach (ReadOnlySpan<int> run in runs)
        {
            for (int start = 0, length; start < run.Length; start += length)
                stream.Write(MemoryMarshal.AsBytes(run.Slice(start, length = Math.Min(run.Length - start, 1 << 24))));
        }
    }

    /// <summary>A row is so many elements. Several are stored either row after row, or column after column.</summary>
    private static Column[] ReadColumns(
        Func<int, Stream> atColumn, NpyType type, int rows, int elements, bool byColumns, CancellationToken cancellation)
    {
        if (type.Fields is [{ Name: null, Kind: 'f', Size: > 2 and var size, IsBigEndian: false }] && !byColumns)
        {
            return size == sizeof(float)
                ? Records.ReadBlock<float>(atColumn(0), rows, elements, cancellation)
                : Records.ReadBlock<double>(atColumn(0), rows, elements, cancellation);
        }

        NpyField[] fields =
        [
            .. Enumerable
                .Range(0, elements)
                .SelectMany(at => type.Fields.Select(field => field with { Place = field.Place + (byColumns ? 0 : at * type.Bytes) })),
        ];
        NumberColumn[] columns =
        [
            .. fields.Select((field, at) => NumberColumn.Create(field.Name ?? Table.DefaultName(at), field.Kind, field.Size, rows)),
        ];
        if (fields.Where(field => field.Size > 1).DistinctBy(field => field.IsBigEndian).Count() > 1)
            throw new InvalidInputException("Its fields have both byte orders. Save it with one.");
        bool isBigEndian = fields.Any(field => field.IsBigEndian);
        var groups = columns.Zip(fields, (column, field) => (column, field.Place)).Chunk(byColumns ? type.Fields.Count : columns.Length);
        foreach (var (column, group) in groups.Index())
            Records.Read(atColumn(column), rows, (byColumns ? 1 : elements) * type.Bytes, group, isBigEndian, cancellation);
        return [.. columns];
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

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?:([0-9]{1,18})L?\s*(?:,\s*|(?=\))))*\)""")]
    private static partial Regex ShapeEntry();
}

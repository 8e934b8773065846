using System.Text;
using FastCluster.IO.Binary;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>Binary PCD and PLY.</summary>
internal static class CloudWriter
{
    public static void WritePcd(PiecewiseTable table, Stream stream, CancellationToken cancellation)
    {
        foreach (
            var (number, (piece, (fields, colors))) in CloudFields.Of(table, "PCD", CloudFields.PcdNormals, type => type != typeof(Half)).Index()
        )
        {
            // PCL reads a packed colour only when it is typed as a float.
            if (colors is not null)
                fields.Add(("rgb", new NumberColumn<float>("", Array.ConvertAll(colors, BitConverter.Int32BitsToSingle))));
            WritePiece(number == 0 ? PcdHeader(fields, piece.Cloud, table.RowCount) : null, piece.RowCount, fields, stream, cancellation);
        }
    }

    public static void WritePly(PiecewiseTable table, Stream stream, CancellationToken cancellation)
    {
        foreach (var (number, (piece, own)) in CloudFields.Of(table, "PLY", CloudFields.PlyNormals, type => PlyName(type) is not null).Index())
        {
            foreach (var (channel, name) in own.Colors is null ? [] : CloudColors.Channels.Index())
                own.Fields.Add((name, new NumberColumn<byte>("", Array.ConvertAll(own.Colors!, color => CloudColors.Channel(color, channel)))));

            // PCL keeps an alpha only if it follows the colour.
            var fields = own.Fields.OrderBy(field => field.Name == "alpha").ToList();
            WritePiece(number == 0 ? PlyHeader(fields, piece.Cloud, table.RowCount) : null, piece.RowCount, fields, stream, cancellation);
        }
    }

    private static string? PlyName(Type type) =>
        PlyReader.Types.FirstOrDefault(known => (known.Kind, known.Size) == NumberColumn.Describe(type)).Name;

    private static string PcdHeader(List<(string Name, NumericColumn Column)> fields, CloudShape? shape, long rows)
    {
        var groups = new List<(string Name, char Kind, int Size, int Count)>();
        foreach (var (name, column) in fields)
        {
            var (kind, size) = NumberColumn.Describe(column.ValueType);
            if (groups is [.., var last] && name == $"{last.Name}[{last.Count}]" && (kind, size) == (last.Kind, last.Size))
                groups[^1] = last with { Count = last.Count + 1 };
            else
                groups.Add((name.EndsWith("[0]", StringComparison.Ordinal) ? name[..^3] : name, kind, size, 1));
        }
        string Line(Func<(string Name, char Kind, int Size, int Count), object> entry) => string.Join(' ', groups.Select(entry));
        return $"""
            # .PCD v0.7 - Point Cloud Data file format
            VERSION 0.7
            FIELDS {Line(group => group.Name)}
            SIZE {Line(group => group.Size)}
            TYPE {Line(group => char.ToUpperInvariant(group.Kind))}
            COUNT {Line(group => group.Count)}
            WIDTH {(shape is { Height: not 1 } ? shape.Width : rows)}
            HEIGHT {shape?.Height ?? 1}
            VIEWPOINT {shape?.Viewpoint ?? CloudShape.Origin}
            POINTS {rows}
            DATA binary
            """;
    }

    private static string PlyHeader(List<(string Name, NumericColumn Column)> fields, CloudShape? shape, long rows)
    {
        string sides = shape is { Height: > 1 } ? $"obj_info num_cols {shape.Width}\nobj_info num_rows {shape.Height}\n" : "";
        string properties = string.Concat(fields.Select(field => $"property {PlyName(field.Column.ValueType)} {field.Name}\n"));
        return $"ply\nformat binary_little_endian 1.0\n{sides}element vertex {rows}\n{properties}end_header";
    }

    private static void WritePiece(
        string? header,
        int rows,
        List<(string Name, NumericColumn Column)> fields,
        Stream stream,
        CancellationToken cancellation
    )
    {
        if (header is not null)
            stream.Write(Encoding.ASCII.GetBytes(header.ReplaceLineEndings("\n") + "\n"));
        Records.Write(stream, rows, [.. fields.Select(field => field.Column)], cancellation);
    }
}

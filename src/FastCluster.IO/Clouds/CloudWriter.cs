using System.Text;
using FastCluster.IO.Binary;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>Binary PCD and PLY. </summary>
internal static class CloudWriter
{
    public static void WritePcd(Table table, Stream stream, CancellationToken cancellation)
    {
        var (fields, colors) = CloudFields.Of(table, "PCD", CloudFields.PcdNormals, type => type != typeof(Half));
        // PCL reads a packed colour only when it is typed as a float.
        if (colors is not null)
            fields.Add(("rgb", new NumberColumn<float>("", Array.ConvertAll(colors, BitConverter.Int32BitsToSingle))));
        var groups = new List<(string Name, char Kind, int Size, int Count)>();
        foreach (var (name, column) in fields)
        {
            var (kind, size) = NumberColumn.Describe(column.ValueType);
            if (groups is [.., var last] && name == $"{last.Name}[{last.Count}]" && (kind, size) == (last.Kind, last.Size))
                groups[^1] = last with { Count = last.Count + 1 };
            else
                groups.Add((name.EndsWith("[0]", StringComparison.Ordinal) ? name[..^3] : name, kind, size, 1));
        }
        var shape = table.Cloud ?? new(table.RowCount, 1);
        string Line(Func<(string Name, char Kind, int Size, int Count), object> entry) => string.Join(' ', groups.Select(entry));
        WriteAll(
            $"""
            # .PCD v0.7 - Point Cloud Data file format
            VERSION 0.7
            FIELDS {Line(group => group.Name)}
            SIZE {Line(group => group.Size)}
            TYPE {Line(group => char.ToUpperInvariant(group.Kind))}
            COUNT {Line(group => group.Count)}
            WIDTH {shape.Width}
            HEIGHT {shape.Height}
            VIEWPOINT {shape.Viewpoint}
            POINTS {table.RowCount}
            DATA binary
            """,
            table,
            fields,
            stream,
            cancellation
        );
    }

    public static void WritePly(Table table, Stream stream, CancellationToken cancellation)
    {
        static string? TypeName(Type type) => PlyReader.Types.FirstOrDefault(known => (known.Kind, known.Size) == NumberColumn.Describe(type)).Name;
        var (fields, colors) = CloudFields.Of(table, "PLY", CloudFields.PlyNormals, type => TypeName(type) is not null);
        foreach (var (channel, name) in colors is null ? [] : CloudColors.Channels.Index())
            fields.Add((name, new NumberColumn<byte>("", Array.ConvertAll(colors!, color => CloudColors.Channel(color, channel)))));

        // PCL keeps an alpha only if it follows the colour.
        fields = [.. fields.OrderBy(field => field.Name == "alpha")];
        string shape = table.Cloud is { Height: > 1 } organized ? $"obj_info num_cols {organized.Width}\nobj_info num_rows {organized.Height}\n" : "";
        string properties = string.Concat(fields.Select(field => $"property {TypeName(field.Column.ValueType)} {field.Name}\n"));
        WriteAll(
            $"ply\nformat binary_little_endian 1.0\n{shape}element vertex {table.RowCount}\n{properties}end_header",
            table,
            fields,
            stream,
            cancellation
        );
    }

    private static void WriteAll(
        string header,
        Table table,
        List<(string Name, NumericColumn Column)> fields,
        Stream stream,
        CancellationToken cancellation
    )
    {
        stream.Write(Encoding.ASCII.GetBytes(header.ReplaceLineEndings("\n") + "\n"));
        Records.Write(stream, table.RowCount, [.. fields.Select(field => field.Column)], cancellation);
    }
}

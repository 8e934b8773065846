using System.Text;
using FastCluster.IO.Binary;
using FastCluster.IO.Clouds;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Las;

/// <summary>
/// Writes LAS 1.4 from a table of another format. A column goes in the standard field of its name if it fits, and else in extra bytes.
/// </summary>
internal static class NewLas
{
    /// <summary>The newer point formats must say that their coordinate system, if any, is in WKT.</summary>
    private const ushort Wkt = 16;

    private const double FinestScale = 1e-6;

    /// <summary>Eight bits of colour are stored as sixteen.</summary>
    private const int ColorFactor = 257;

    public static void Write(Table table, Stream stream, CancellationToken cancellation)
    {
        table = WithoutInvalidPoints(table);
        var (axes, colors, rows) = (CloudFields.AxesOf(table, "LAS"), CloudColors.Packed(table), table.RowCount);
        var format = PointFormat.All[colors is null ? 6 : 7];
        var header = NewHeader(format, axes, rows);

        List<(LasField Field, Func<int, double> Value)> standard =
        [
            .. header.Axes.Zip(axes, (field, axis) => (field, (Func<int, double>)(row => axis[row]))),
        ];
        var others = Records.NumericColumns(table, "LAS").Except(axes).Except(CloudColors.ColumnsOf(table)).ToList();
        foreach (var field in format.Fields.Where(field => field is { Name: not PointFormat.RawReturns, Scaling: null }))
        {
            if (
                others.Find(column => column.Name == field.Name) is { } own
                && Enumerable.Range(0, rows).All(row => field.Holds(own[row]))
                && others.Remove(own)
            )
            {
                standard.Add((field, row => own[row]));
            }
            else if (Array.IndexOf(CloudColors.Channels, field.Name) is >= 0 and var channel)
            {
                standard.Add((field, row => CloudColors.Channel(colors![row], channel) * ColorFactor));
            }
            else if (field.Name is PointFormat.ReturnNumber or PointFormat.ReturnCount)
            {
                standard.Add((field, _ => 1));
            }
        }

        var taken = format.Fields.Select(field => field.Name).ToHashSet();
        var extra = LasWriter.AsExtraBytes(others.Select(column => Renamed(column, taken, rows)), rows, format.Length);
        byte[] described = extra.Length == 0 ? [] : LasRecord.OfExtraBytes(extra.Descriptors, like: null);
        header.Set(LasHeader.PointStart, LasHeader.NewLength + described.Length);
        header.Set(LasHeader.RecordCount, described is [] ? 0 : 1);
        header.Set(LasHeader.Stride, (ushort)(format.Length + extra.Length));
        var returns = standard.Find(entry => entry.Field.Name == PointFormat.ReturnNumber).Value;
        header.Summarize(rows, axes, row => (int)returns(row));
        stream.Write([.. header.Bytes, .. described]);

        void Begin(int row, byte[] record)
        {
            Array.Clear(record);
            foreach (var (field, value) in standard)
                field.Encode(value(row), record);
        }
        LasWriter.WritePoints(stream, rows, format.Length, Begin, extra.Columns, cancellation);
    }

    /// <summary>An extra field must not have a standard one's name.</summary>
    private static NumericColumn Renamed(NumericColumn column, HashSet<string> taken, int rows) =>
        Table.UniqueName(column.Name, taken) is var name && name == column.Name
            ? column
            : NumberColumn.Of(name, column, [.. Enumerable.Range(0, rows)]);

    private static Table WithoutInvalidPoints(Table table)
    {
        var axes = CloudFields.AxesOf(table, "LAS");
        int[] valid = [.. Enumerable.Range(0, table.RowCount).Where(row => Array.TrueForAll(axes, axis => double.IsFinite(axis[row])))];
        if (valid.Length == table.RowCount)
            return table;
        table.OnNote?.Invoke($"LAS cannot hold a point that lacks a coordinate, so {table.RowCount - valid.Length:N0} of those are not written.");
        return new TableParts(table, asText: false).Take(valid);
    }

    private static LasHeader NewHeader(PointFormat format, NumericColumn[] axes, int rows)
    {
        var header = new LasHeader(new byte[LasHeader.NewLength]);
        LasHeader.Magic.CopyTo(header.Bytes);
        "FastCluster"u8.CopyTo(header.Bytes.AsSpan(LasHeader.Software));
        (header.Bytes[LasHeader.Major], header.Bytes[LasHeader.Minor], header.Bytes[LasHeader.Format]) = (1, 4, (byte)format.Number);
        header.Set(LasHeader.Encoding, Wkt);
        header.Set(LasHeader.Length, (ushort)LasHeader.NewLength);
        foreach (var (axis, column) in axes.Index())
        {
            // The finest power of ten at which the span fits in 31 bits.
            var values = Enumerable.Range(0, rows).Select(row => column[row]).DefaultIfEmpty();
            double offset = Math.Floor(values.Min()), scale = Math.Pow(10, Math.Ceiling(Math.Log10((values.Max() - offset) / int.MaxValue)));
            header.Set(LasHeader.Offsets + sizeof(double) * axis, offset);
            header.Set(
                LasHeader.Scales + sizeof(double) * axis,
                double.IsFinite(scale) ? Math.Max(scale, FinestScale) : throw new InvalidInputException("The points are too far apart for LAS.")
            );
        }
        return header;
    }
}

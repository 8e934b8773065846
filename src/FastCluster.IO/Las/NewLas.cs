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

    public static void Write(PiecewiseTable table, Stream stream, CancellationToken cancellation)
    {
        var (format, totals, fitting) = Survey(table);
        var header = NewHeader(format, totals);
        foreach (var (number, piece) in table.Pieces.Select(WithoutInvalidPoints).Index())
        {
            var others = OtherColumns(piece);
            var standard = StandardFields(piece, header, others, fitting);
            var taken = format.Fields.Select(field => field.Name).ToHashSet();
            var extra = LasWriter.AsExtraBytes(others.Select(column => Renamed(column, taken, piece.RowCount)), piece.RowCount, format.Length);
            if (number == 0)
                WriteHeader(header, extra.Descriptors, extra.Length, stream);

            void Begin(int row, byte[] record)
            {
                Array.Clear(record);
                foreach (var (field, value) in standard)
                    field.Encode(value(row), record);
            }
            Records.Write(stream, piece.RowCount, format.Length, Begin, extra.Columns, cancellation);
        }
    }

    /// <summary>Goes through the points for their bounds, and for the standard fields that hold every value of the column with their name.</summary>
    private static (PointFormat Format, PointTotals Totals, List<LasField> Fitting) Survey(PiecewiseTable table)
    {
        var first = table.Pieces.First();
        var (format, totals) = (PointFormat.All[CloudColors.ColumnsOf(first) is [] ? 6 : 7], new PointTotals());
        var fitting = format.Fields.Where(field => field is { Name: not PointFormat.RawReturns, Scaling: null }).ToList();
        bool HasReturns() => fitting.Exists(field => field.Name == PointFormat.ReturnNumber);
        foreach (var piece in table.Pieces.Select(WithoutInvalidPoints))
        {
            var others = OtherColumns(piece);
            NumericColumn? Named(string name) => others.Find(column => column.Name == name);
            fitting.RemoveAll(field => Named(field.Name) is not { } own || !Enumerable.Range(0, piece.RowCount).All(row => field.Holds(own[row])));
            totals.Add(piece.RowCount, CloudFields.AxesOf(piece, "LAS"), HasReturns() ? Named(PointFormat.ReturnNumber) : null);
        }
        if (!HasReturns())
            totals.CountAllAsFirstReturns();
        if (table.RowCount - totals.Count is > 0 and var lost)
            first.OnNote?.Invoke($"LAS cannot hold a point that lacks a coordinate, so {lost:N0} of those are not written.");
        return (format, totals, fitting);
    }

    private static List<NumericColumn> OtherColumns(Table table) =>
        [.. Records.NumericColumns(table, "LAS").Except(CloudFields.AxesOf(table, "LAS")).Except(CloudColors.ColumnsOf(table))];

    /// <summary>What each standard field gets. The columns that it uses are taken out of <paramref name="others"/>.</summary>
    private static List<(LasField Field, Func<int, double> Value)> StandardFields(
        Table table, LasHeader header, List<NumericColumn> others, List<LasField> fitting)
    {
        int[]? colors = CloudColors.Packed(table);
        List<(LasField Field, Func<int, double> Value)> standard =
        [
            .. header.Axes.Zip(CloudFields.AxesOf(table, "LAS"), (field, axis) => (field, (Func<int, double>)(row => axis[row]))),
        ];
        foreach (var field in header.PointFormat.Fields)
        {
            if (fitting.Contains(field) && others.Find(column => column.Name == field.Name) is { } own && others.Remove(own))
                standard.Add((field, row => own[row]));
            else if (Array.IndexOf(CloudColors.Channels, field.Name) is >= 0 and var channel)
                standard.Add((field, row => CloudColors.Channel(colors![row], channel) * ColorFactor));
            else if (field.Name is PointFormat.ReturnNumber or PointFormat.ReturnCount)
                standard.Add((field, _ => 1));
        }
        return standard;
    }

    private static void WriteHeader(LasHeader header, byte[] descriptors, int extraBytes, Stream stream)
    {
        byte[] described = extraBytes == 0 ? [] : LasRecord.OfExtraBytes(descriptors, like: null);
        header.Set(LasHeader.PointStart, LasHeader.NewLength + described.Length);
        header.Set(LasHeader.RecordCount, described is [] ? 0 : 1);
        header.Set(LasHeader.Stride, (ushort)(header.PointFormat.Length + extraBytes));
        stream.Write([.. header.Bytes, .. described]);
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
        return valid.Length == table.RowCount ? table : new TableParts(table, asText: false).Take(valid);
    }

    private static LasHeader NewHeader(PointFormat format, PointTotals totals)
    {
        var header = new LasHeader(new byte[LasHeader.NewLength]);
        LasHeader.Magic.CopyTo(header.Bytes);
        "FastCluster"u8.CopyTo(header.Bytes.AsSpan(LasHeader.Software));
        (header.Bytes[LasHeader.Major], header.Bytes[LasHeader.Minor], header.Bytes[LasHeader.Format]) = (1, 4, (byte)format.Number);
        header.Set(LasHeader.Encoding, Wkt);
        header.Set(LasHeader.Length, (ushort)LasHeader.NewLength);
        header.Summarize(totals);
        for (int axis = 0; axis < CloudShape.Axes.Length; axis++)
        {
            // The finest power of ten at which the span fits in 31 bits.
            var (min, max) = totals.BoundsOf(axis);
            double offset = Math.Floor(min), scale = Math.Pow(10, Math.Ceiling(Math.Log10((max - offset) / int.MaxValue)));
            header.Set(LasHeader.Offsets + sizeof(double) * axis, offset);
            header.Set(
                LasHeader.Scales + sizeof(double) * axis,
                double.IsFinite(scale) ? Math.Max(scale, FinestScale) : throw new InvalidInputException("The points are too far apart for LAS.")
            );
        }
        return header;
    }
}

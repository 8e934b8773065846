using FastCluster.IO.Binary;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Las;

/// <summary>Writes LAS. A table that came from LAS keeps every byte of that file, and its added columns follow as extra bytes.</summary>
internal static class LasWriter
{
    public static void Write(PiecewiseTable table, Stream stream, CancellationToken cancellation)
    {
        if (table.Pieces.First() is { Las: { } file } first)
            Extend(file, first, table, stream, cancellation);
        else
            NewLas.Write(table, stream, cancellation);
    }

    /// <summary>The columns in types that extra bytes can have, with their descriptors and their length in a point.</summary>
    public static (List<NumericColumn> Columns, byte[] Descriptors, int Length) AsExtraBytes(IEnumerable<NumericColumn> given, int rows, int before)
    {
        List<NumericColumn> columns = [.. given.Select(column => ExtraBytes.CanHold(column.ValueType) ? column : Records.As<double>(column, rows))];
        int length = columns.Sum(column => NumberColumn.Describe(column.ValueType).Size);
        return before + length <= ushort.MaxValue
            ? (columns, [.. columns.SelectMany(column => ExtraBytes.Describe(column.Name, column.ValueType))], length)
            : throw new InvalidInputException($"A point of a LAS file holds at most {ushort.MaxValue:N0} bytes.");
    }

    private static void Extend(LasFile file, Table first, PiecewiseTable table, Stream stream, CancellationToken cancellation)
    {
        var old = file.Header;
        (long start, int stride) = (old.Get<uint>(LasHeader.PointStart), old.Get<ushort>(LasHeader.Stride));
        (List<NumericColumn> Columns, byte[] Descriptors, int Length) AddedTo(Table piece) =>
            AsExtraBytes(Records.NumericColumns(piece, "LAS").Skip(file.Columns), piece.RowCount, stride);
        var added = AddedTo(first);
        byte[] described = LasRecord.OfExtraBytes(
            [.. file.Descriptors, .. ExtraBytes.DescribeUnknown(file.UnknownBytes), .. added.Descriptors],
            file.Described
        );
        (long From, long To) replaced = file.Described is { } record ? (record.Start, record.End) : (file.RecordsEnd, file.RecordsEnd);

        // Whatever follows the descriptors or the points moves by what those have gained.
        long end = start + old.Points * stride,
            gained = described.Length - (replaced.To - replaced.From);
        long Moved(long place) =>
            place + (place >= replaced.To ? gained : 0) + (place >= end ? table.RowCount * (stride + added.Length) - (end - start) : 0);
        var header = new LasHeader([.. old.Bytes]);
        header.Set(LasHeader.PointStart, (uint)(start + (start >= replaced.To ? gained : 0)));
        header.Set(LasHeader.RecordCount, old.Get<uint>(LasHeader.RecordCount) + (file.Described is null ? 1u : 0));
        header.Set(LasHeader.Stride, (ushort)(stride + added.Length));
        foreach (var (place, isThere) in new[] { (LasHeader.WaveStart, old.HasWaveStart), (LasHeader.ExtendedStart, old.IsExtended) })
        {
            if (isThere && old.Get<long>(place) > 0)
                header.Set(place, Moved(old.Get<long>(place)));
        }
        if (file.Rows is not null && first.Find(PointFormat.ReturnNumber) is NumericColumn returns)
            header.Summarize(new PointTotals().Add(first.RowCount, [.. first.Columns.Take(CloudShape.Axes.Length).Cast<NumericColumn>()], returns));

        using var source = file.Source.OpenSeekable();
        void CopyBetween(long from, long to, bool replaces)
        {
            Copy(source, from, replaces ? replaced.From : to, stream);
            stream.Write(replaces ? described : []);
            Copy(source, replaces ? replaced.To : to, to, stream);
        }
        stream.Write(header.Bytes);
        CopyBetween(old.Bytes.Length, start, replaces: file.Described is not { IsExtended: true });
        long written = 0;
        void Begin(int row, byte[] point) => Read(source, start + (file.Rows?[row] ?? written + row) * stride, point.AsSpan(0, stride));
        foreach (var piece in table.Pieces)
        {
            Records.Write(stream, piece.RowCount, stride, Begin, AddedTo(piece).Columns, cancellation);
            written += piece.RowCount;
        }
        CopyBetween(end, file.Source.Length, replaces: file.Described is { IsExtended: true });
    }

    private static void Copy(Stream source, long from, long to, Stream target)
    {
        byte[] block = new byte[1 << 16];
        for (int length; from < to; from += length)
        {
            Read(source, from, block.AsSpan(0, length = (int)Math.Min(block.Length, to - from)));
            target.Write(block, 0, length);
        }
    }

    private static void Read(Stream source, long from, Span<byte> bytes)
    {
        if (source.Position != from)
            source.Position = from;
        if (source.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw Source.Changed();
    }
}

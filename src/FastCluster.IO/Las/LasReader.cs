using FastCluster.IO.Binary;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Las;

/// <summary>Uncompressed ASPRS LAS 1.0 to 1.4. Coordinates come out as doubles, since they are often millions of metres.</summary>
internal static class LasReader
{
    /// <summary>LAZ sets one of the two highest bits of the point format.</summary>
    private const int Compressed = 64;

    public static IEnumerable<Table> Read(Source source, ReadOptions options)
    {
        var header = ReadHeader(source);
        (long start, int stride, var format) = (header.Get<uint>(LasHeader.PointStart), header.Get<ushort>(LasHeader.Stride), header.PointFormat);
        var runs = PieceLimits.Runs(options.Pieces, header.Points, stride, source.Length - start, "points");
        using var stream = source.OpenSeekable();
        var before = LasRecord.ReadAll(stream, header.Bytes.Length, start, header.Get<uint>(LasHeader.RecordCount), extended: false);
        var after = header.IsExtended && header.Get<long>(LasHeader.ExtendedStart) is var first && first >= start + header.Points * stride
            ? LasRecord.ReadAll(stream, first, source.Length, header.Get<uint>(LasHeader.ExtendedCount), extended: true)
            : [];

        var described = before.Concat(after).FirstOrDefault(record => record.DescribesExtraBytes);
        var (descriptors, extra, end) = ExtraBytes.Read(described is null ? [] : Contents(stream, described), format.Length, stride);
        if (end < stride)
            options.OnNote?.Invoke($"Each point has {stride - end} extra bytes that the file does not describe. They are kept only in LAS output.");
        LasField[] fields = [.. header.Axes, .. format.Fields, .. extra];
        header.Set(LasHeader.RecordCount, before.Count);
        var file = new LasFile(
            source,
            header,
            before is [.., var last] ? last.End : header.Bytes.Length,
            described,
            descriptors,
            stride - end,
            fields.Length
        );

        stream.Position = start;
        foreach (var (_, rows, _) in runs)
        {
            NumberColumn[] stored = [.. fields.Select(field => NumberColumn.Create(field.Name, field.Kind, field.Size, rows))];
            Records.Read(
                stream,
                rows,
                stride,
                [.. stored.Zip(fields, (column, field) => (column, field.Place))],
                bigEndian: false,
                source.Cancellation
            );
            yield return new($"LAS 1.{header.Bytes[LasHeader.Minor]}", rows, [.. fields.Zip(stored, (field, column) => field.Decode(column, rows))])
            {
                Cloud = new(rows, 1),
                Las = file,
            };
        }
    }

    private static LasHeader ReadHeader(Source source)
    {
        byte[] head = source.Head(ushort.MaxValue);
        if (
            head.Length > LasHeader.Format
                ? head[LasHeader.Format] >= Compressed && head.AsSpan().StartsWith(LasHeader.Magic)
                : source.Extension == ".laz"
        )
        {
            string name = source.Extension is "" ? "FILE.laz" : source.Name;
            throw new InvalidInputException(
                $"It is LAZ, the compressed form of LAS, which FastCluster does not read. Convert it with 'pdal translate {name} out.las', "
                    + $"or pipe it in: 'laszip -i {name} -olas -stdout | fastcluster dbscan -'."
            );
        }
        int least = head.ElementAtOrDefault(LasHeader.Minor) >= 4 ? LasHeader.NewLength : LasHeader.OldLength;
        if (!head.AsSpan().StartsWith(LasHeader.Magic) || head.Length < least)
            throw new InvalidInputException("It is not a LAS file, or its header is truncated.");

        var whole = new LasHeader(head);
        var (major, minor, format, stride) = (
            head[LasHeader.Major],
            head[LasHeader.Minor],
            head[LasHeader.Format],
            whole.Get<ushort>(LasHeader.Stride)
        );
        if (major != 1 || minor > 4 || format >= PointFormat.All.Count || stride < whole.PointFormat.Length)
        {
            throw new InvalidInputException(
                $"It is LAS {major}.{minor} with point format {format} in {stride} bytes, which LAS 1.0 to 1.4 do not define."
            );
        }
        if (
            whole.Axes.FirstOrDefault(axis => !double.IsNormal(axis.Scaling!.Value.Scale) || !double.IsFinite(axis.Scaling.Value.Offset)) is
            { } unusable
        )
        {
            throw new InvalidInputException($"Its header has no usable scale and offset for {unusable.Name}.");
        }
        int length = Math.Max(least, (int)whole.Get<ushort>(LasHeader.Length));
        return length <= Math.Min(head.Length, whole.Get<uint>(LasHeader.PointStart))
            ? new(head[..length])
            : throw new InvalidInputException("Its header is damaged: it runs on into the points.");
    }

    private static byte[] Contents(Stream stream, LasRecord record)
    {
        byte[] contents = new byte[Math.Min(record.Length, Limits.HeaderBytes)];
        stream.Position = record.Start + record.Head.Length;
        stream.ReadExactly(contents);
        return contents;
    }
}

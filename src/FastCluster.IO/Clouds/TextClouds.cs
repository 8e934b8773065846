using System.Text;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;
using FastCluster.IO.Text;

namespace FastCluster.IO.Clouds;

/// <summary>Clouds as scanners and CloudCompare save them: delimited text that starts with x, y and z, unless its header says otherwise.</summary>
internal static class TextClouds
{
    /// <summary>Any table may have this extension too.</summary>
    private const string Ascii = ".asc";

    public static bool Recognizes(Source source, ReadOnlySpan<byte> head) =>
        source.Extension is ".xyz" or ".xyzrgb" or ".xyzn" or ".xyzi" or ".pts" or Ascii
        || head.StartsWith("//X"u8) && head[3..] is [<= (byte)' ' or (byte)',' or (byte)';', (byte)'Y', ..];

    public static IEnumerable<Table> Read(Source source, ReadOptions options) =>
        DelimitedReader.Read(WithoutCounts(source), options).Select(table => AsCloud(table, source));

    private static Table AsCloud(Table table, Source source)
    {
        table.Columns[0].Name = table.Columns[0].Name.TrimStart('/', ' ');
        bool hasNames = !table.Columns.All(column => Table.IsDefaultName(column.Name));
        Column?[] named = [.. CloudShape.Axes.Select(axis => ColumnList.ByName(table, axis))];
        if (source.Extension == Ascii && named.Contains(null))
            return table;
        if (table.Columns.Count < CloudShape.Axes.Length)
            throw new InvalidInputException($"It has {table.Columns.Count} columns; a cloud has at least three.");

        foreach (var (axis, name) in CloudShape.Axes.Index())
            (named.Contains(null) ? table.Columns[axis] : named[axis]!).Name = name;
        foreach (
            var (column, name) in table.Columns.Skip(CloudShape.Axes.Length).Zip(hasNames ? [] : FurtherNames(source.Extension, table.Columns.Count))
        )
        {
            column.Name = name;
        }
        return table with { Cloud = new(table.RowCount, 1) };
    }

    private static string[] FurtherNames(string extension, int columns) =>
        (extension, columns) switch
        {
            (".xyzrgb" or ".pts", 6) => CloudColors.Channels,
            (".pts", 7) => ["intensity", .. CloudColors.Channels],
            (".pts" or ".xyzi", 4) => ["intensity"],
            (".xyzn", 6) => CloudFields.PcdNormals,
            _ => [],
        };

    /// <summary>Each scan in a file may start with a line that holds just the number of its points.</summary>
    private static Source WithoutCounts(Source source)
    {
        const int LinesOfHead = 3;
        string text = string.Concat(source.Head(1 << 10).Where(next => next is > 0 and < 0x80).Select(next => (char)next));
        string[] head = [.. text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Take(LinesOfHead)];
        bool hasCount =
            head.Any(line => line.All(char.IsAsciiDigit))
            && head.Any(line => line.Split(' ', '\t', ',', ';').Length >= CloudShape.Axes.Length);
        return hasCount ? source.WithBlanks(CountLines(source)) : source;
    }

    private static List<(long Start, long End)> CountLines(Source source)
    {
        using var stream = source.Open();
        var (lines, block) = (new List<(long, long)>(), new byte[1 << 16]);
        (long offset, long start, long end, bool isCount) = (0, -1, -1, true);
        for (int read; (read = stream.Read(block)) > 0; source.Cancellation.ThrowIfCancellationRequested())
        {
            foreach (byte next in block.AsSpan(0, read))
            {
                bool endsLine = next is (byte)'\n' or (byte)'\r';
                if (endsLine && isCount && start >= 0)
                    lines.Add((start, end));
                if (endsLine)
                    (start, isCount) = (-1, true);
                else if (next == 0 && end == offset)
                    end++;
                else if (char.IsAsciiDigit((char)next))
                    (isCount, start, end) = (isCount && (start < 0 || end == offset), start < 0 ? offset : start, offset + 1);
                else
                    isCount &= next <= ' ' || next > 0x7F && offset < Encoding.UTF8.Preamble.Length;
                offset++;
            }
        }
        return lines;
    }
}

using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Text;

/// <summary>CSV and its relatives, as spreadsheets, programs and people write them.</summary>
internal static class DelimitedReader
{
    private const int SampleLength = 1 << 17, SampleLines = 8;

    /// <summary>The memory that reading takes for each byte of text, at most and roughly.</summary>
    private const int Growth = 6;

    public static IEnumerable<Table> Read(Source source, ReadOptions options)
    {
        if (options.Pieces is { } pieces && !TextSource.IsWide(source))
            return ReadPieces(source, options, pieces.PieceBytes / 2);
        options.Pieces?.CheckWhole((double)Growth * source.Length, "UTF-16 text");
        return [TextSource.Read(source, options, (text, options) => Read(text, Detect(text, options), options, isLast: true, source.Cancellation))];
    }

    /// <summary>The first piece settles the layout, and whatever a later one leaves open.</summary>
    private static IEnumerable<Table> ReadPieces(Source source, ReadOptions options, int pieceBytes)
    {
        (DelimitedFormat? format, int columns) = (null, 0);
        foreach (var (run, linesBefore, isLast) in LineRuns.Of(source, pieceBytes))
        {
            var table = TextSource.Read(run, options, (text, options) =>
            {
                format = linesBefore == 0
                    ? Detect(text, options)
                    : format! with { Layout = format.Layout with { FirstDataLine = 1 }, LinesBefore = linesBefore };
                return Read(text, format with { SkipLast = isLast ? options.SkipLast : 0 }, options, isLast, source.Cancellation);
            });
            if (linesBefore == 0)
            {
                options = options with { Earlier = options.Earlier ?? EarlierReading.Of(table, table.Columns, options) };
                columns = table.Columns.Count;
            }
            if (table.Columns.Count != columns)
                throw new InvalidInputException($"Its rows have {columns} values at first, but {table.Columns.Count} after line {linesBefore:N0}.");
            yield return isLast ? table : table with { Warnings = [] };
        }
    }

    private static DelimitedFormat Detect(TextSource text, ReadOptions options)
    {
        int firstLine = (int)Math.Min(1L + (options.SkipLines ?? 0), int.MaxValue / 2);
        var (delimiter, records) = new DelimiterGuess(ReadSample(text, firstLine), firstLine, options).Split();
        return new(delimiter, TextLayout.Detect(records, options with { Delimiter = delimiter }), new(options.MissingValues), options.SkipLast);
    }

    private static Table Read(TextSource text, DelimitedFormat format, ReadOptions options, bool isLast, CancellationToken cancellation)
    {
        var grid = new DelimitedGrid(text, format, options.Threads, cancellation);
        foreach (string note in Skipped(grid, isLast))
            options.OnNote?.Invoke(note);
        return ColumnTyping.Read($"{DelimiterGuess.NameOf(format.Delimiter)}-separated text", grid, options, format.Delimiter);
    }

    private static IEnumerable<string> Skipped(DelimitedGrid grid, bool isLast)
    {
        if (isLast && grid.DropPadding() is > 0 and var padding)
            yield return $"Skipped {padding:N0} rows of only separators below the table.";
        if (grid.Comments is > 0 and var comments)
            yield return $"Skipped {(comments == 1 ? "a comment on" : $"{comments:N0} comments, the first on")} line {grid.FirstCommentLine}.";
        if (grid.Names.Count == 1 && grid.InnerEmptyLines is > 0 and var empty)
            yield return $"Skipped {empty:N0} empty {(empty == 1 ? "line" : "lines")} among the rows. To keep a gap here, write it as NA.";
    }

    /// <summary>The file's first whole lines: more of the text the longer or emptier they are, within a bound.</summary>
    private static string ReadSample(TextSource source, int firstLine)
    {
        for (int length = SampleLength; ; length = Math.Min(4 * length, Limits.LineLength + 1))
        {
            using var reader = TextLines.SkipTo(source.Open(), firstLine);
            char[] block = new char[length];
            int read = reader.ReadBlock(block);
            string text = new string(block, 0, read).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
            if (read < length)
                return text;

            var (filled, empty) = (-1, 0);
            foreach (var line in text.AsSpan().Split('\n'))
            {
                if (text.AsSpan(line).IsWhiteSpace())
                    empty++;
                else
                    filled++;
            }
            Limits.CheckEmptyLines(empty, filled);
            if (filled >= SampleLines || length > Limits.LineLength && filled > 0)
                return text[..text.LastIndexOf('\n')];
            if (length > Limits.LineLength)
                throw Limits.LongLine(firstLine + text.AsSpan().Count('\n'));
        }
    }
}

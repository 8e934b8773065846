using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Text;

/// <summary>CSV and its relatives, as spreadsheets, programs and people write them.</summary>
internal static class DelimitedReader
{
    private const int SampleLength = 1 << 17, SampleLines = 8;

    public static Table Read(Source source, ReadOptions options) => TextSource.Read(source, options, (text, options) =>
    {
        int firstLine = (int)Math.Min(1L + (options.SkipLines ?? 0), int.MaxValue / 2);
        var (delimiter, records) = new DelimiterGuess(ReadSample(text, firstLine), firstLine, options).Split();
        var layout = TextLayout.Detect(records, options with { Delimiter = delimiter });
        var format = new DelimitedFormat(delimiter, layout, new(options.MissingValues), options.SkipLast);
        var grid = new DelimitedGrid(text, format, options.Threads, source.Cancellation);
        foreach (string note in Skipped(grid))
            options.OnNote?.Invoke(note);
        return ColumnTyping.Read($"{DelimiterGuess.NameOf(delimiter)}-separated text", grid, options, delimiter);
    });

    private static IEnumerable<string> Skipped(DelimitedGrid grid)
    {
        if (grid.DropPadding() is > 0 and var padding)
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
                _ = text.AsSpan(line).IsWhiteSpace() ? empty++ : filled++;
            Limits.CheckEmptyLines(empty, filled);
            if (filled >= SampleLines || length > Limits.LineLength && filled > 0)
                return text[..text.LastIndexOf('\n')];
            if (length > Limits.LineLength)
                throw Limits.LongLine(firstLine + text.AsSpan().Count('\n'));
        }
    }
}

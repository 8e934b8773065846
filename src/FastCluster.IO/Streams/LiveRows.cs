using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;
using FastCluster.IO.Text;

namespace FastCluster.IO.Streams;

/// <summary>Delimited text as a stream, a line at a time. A record cannot span lines.</summary>
internal sealed class LiveRows
{
    private readonly LiveLayout layout;
    private readonly ReadOptions options;
    private readonly CellParser parser;
    private readonly double[] values;
    private readonly Range[] cells;

    private LiveRows(LiveLayout layout, ReadOptions options)
    {
        (this.layout, this.options, parser) = (layout, options, new(options.MissingValues));
        (values, cells) = (new double[layout.Used.Length], new Range[layout.Layout.Width + 1]);
    }

    /// <summary>It waits for so many lines to settle the layout, or for the first row if that is later. Null if no row ever comes.</summary>
    public static RowStream? Open(Stream stream, int sampleLines, string? timeColumn, ReadOptions options)
    {
        var (lines, sample) = (new LiveLines(stream), new List<string>());
        int skipped = options.SkipLines ?? 0;
        for (bool hasMore = true; hasMore;)
        {
            hasMore = lines.MoveNext();
            if (hasMore && lines.Current.Contains('\0') && lines.Number == 1)
                throw new InvalidInputException("It is not UTF-8 text. A binary format can be read only from a file with its extension.");
            if (hasMore && lines.Number > skipped)
                sample.Add(lines.IsTooLong ? "?" : lines.Current.ToString());
            if (hasMore && sample.Count < sampleLines)
                continue;
            if (LiveLayout.Detect(sample, skipped + 1, timeColumn, options) is { } layout)
            {
                return new(
                    [.. layout.Used.Select(place => layout.Layout.Names[place])],
                    "Line",
                    new LiveRows(layout, options).Read(sample, skipped + 1, lines)
                );
            }
            if (sample.Count > TextLayout.SampleRecords)
                throw new InvalidInputException($"Its first {sample.Count} lines hold no row.");
        }
        return null;
    }

    private static bool IsRow(ReadOnlySpan<char> line) => !line.IsWhiteSpace() && !TextRecord.StartsComment(line);

    private IEnumerable<StreamRow> Read(List<string> sample, int firstLine, LiveLines lines)
    {
        for (int line = layout.Layout.FirstDataLine; line < firstLine + sample.Count; line++)
        {
            if (IsRow(sample[line - firstLine]))
                yield return Parse(sample[line - firstLine], line);
        }
        while (lines.MoveNext())
        {
            if (lines.IsTooLong)
                yield return new(lines.Number, values, double.NaN, $"It is over {LiveLines.MaxBytes:N0} bytes long.");
            else if (IsRow(lines.Current))
                yield return Parse(lines.Current, lines.Number);
        }
    }

    private StreamRow Parse(ReadOnlySpan<char> line, long number)
    {
        // Quotes are rare, so a line that has any is rewritten without them, and with a separator that no cell has.
        char delimiter = layout.Delimiter;
        if (line.Contains('"'))
        {
            line = string.Join('\0', TextRecord.Split(line.ToString(), delimiter).SelectMany(record => record.Cells));
            delimiter = '\0';
        }

        var (time, names) = (double.NaN, layout.Layout.Names);
        int count = line.Split(cells, delimiter, delimiter == ' ' ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None);
        if (count < names.Length || count > layout.Layout.Width && !line[cells[count - 1]].IsWhiteSpace())
            return new(number, values, time, $"It has too {(count > names.Length ? "many" : "few")} cells for {names.Length} columns.");
        for (int column = 0; column < values.Length; column++)
        {
            var cell = line[cells[layout.Used[column]]].Trim();
            if (parser.Parse(cell, layout.Marks[layout.Used[column]], out values[column]) == CellForm.Word)
                return new(number, values, time, $"Column {Quote.Of(names[layout.Used[column]])} has {Quote.Of(cell)}, which is not a number.");
        }
        if (layout.TimePlace >= 0 && line[cells[layout.TimePlace]].Trim() is var text && double.IsNaN(time = TimeIn(text)))
            return new(number, values, time, $"Its time, {Quote.Of(text)}, is not a number or a date whose order is clear.");
        return new(number, values, time);
    }

    private double TimeIn(ReadOnlySpan<char> cell) =>
        parser.Parse(cell, layout.Marks[layout.TimePlace], out double value) != CellForm.Word ? value
        : MomentText.Parse(cell.ToString()) is not { } moment ? double.NaN
        : options.DateOrder is { } order ? moment.In(order)
        : Math.Abs(moment.DayFirst - moment.MonthFirst) > 0 ? double.NaN
        : double.MinNumber(moment.DayFirst, moment.MonthFirst);
}

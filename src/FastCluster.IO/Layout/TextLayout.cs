using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Layout;

/// <summary>Where a table stands among a file's lines or a sheet's rows, as the first of them show.</summary>
/// <param name="FirstDataLine">The line from which rows of data are read.</param>
/// <param name="Names">A name for each column.</param>
/// <param name="Width">The usual number of cells. Any beyond the names are empty so far, as after a separator that ends each line.</param>
/// <param name="ValueColumns">The columns of numbers, booleans or dates.</param>
internal sealed record TextLayout(int FirstDataLine, string[] Names, int Width, int[] ValueColumns)
{
    public const int SampleRecords = 400;

    public static TextLayout Detect(List<TextRecord> records, ReadOptions options)
    {
        if (records.TrueForAll(record => record.Filled == 0))
            throw new InvalidInputException(options.SkipLines > 0 ? "Nothing follows the lines that --skip-lines skips." : "It is empty.");

        var parser = new CellParser(options.MissingValues);
        int width = UsualWidth(records);
        if (width - 1 > Limits.Columns)
        {
            string count = width < 2 * Limits.Columns ? $"{width:N0}" : $"at least {width:N0}";
            throw new InvalidInputException($"It has {count} columns; the limit is {Limits.Columns:N0}.");
        }

        int titles = options.SkipLines is null ? new Preamble(records, width, parser, options).Count() : 0;
        if (titles > 0)
        {
            options.OnNote?.Invoke($"Skipped {titles} {(titles == 1 ? "line" : "lines")} above the table, "
                + $"which starts on line {records[titles].Line}; --skip-lines says how many to skip.");
        }

        records = records[titles..];
        bool hasHeader = options.HasHeader ?? GuessHeader(records, width, parser, options);
        string[] names = ColumnNames(records, width, hasHeader);
        Limits.CheckColumns(names.Length);

        var body = records.Skip(hasHeader ? 1 : 0).Where(record => !record.StartsAsComment).Take(50).ToList();
        bool HoldsValues(int column) => HeaderGuess.KindOf(body, column, parser) is not (null or ColumnKind.Text);
        int[] valueColumns = [.. Enumerable.Range(0, names.Length).Where(HoldsValues)];
        return new(hasHeader ? records[0].NextLine : records[0].Line, names, Math.Max(width, names.Length), valueColumns);
    }

    /// <summary>The commonest number of cells; of several, the one that comes first.</summary>
    public static int UsualWidth(List<TextRecord> records) =>
        (records.FindAll(record => !record.StartsAsComment) is [_, ..] plain ? plain : records)
            .CountBy(record => record.Cells.Length).DefaultIfEmpty().MaxBy(width => (width.Value, width.Key > 1)).Key;

    /// <summary>The names of the first so many columns.</summary>
    public string[] NamesOf(int columns) =>
        [.. Names, .. Enumerable.Range(Names.Length, Math.Max(columns - Names.Length, 0)).Select(Table.DefaultName)];

    private static bool GuessHeader(List<TextRecord> records, int width, CellParser parser, ReadOptions options)
    {
        if (options.Earlier?.IsHeader(records[0].Cells) == true)
            return true;

        var (isHeader, isSure) = HeaderGuess.Of(records, width, parser);
        if (!isSure && options.Earlier is { HadNames: false })
            isHeader = false;
        if (!isSure)
        {
            options.OnNote?.Invoke(isHeader
                ? $"Line {records[0].Line} is taken as the header; if it is data, pass --header no."
                : $"Line {records[0].Line} is taken as data; if it is the header, pass --header yes.");
        }
        return isHeader;
    }

    private static string[] ColumnNames(List<TextRecord> records, int width, bool hasHeader)
    {
        // A last column that is empty all the way down is only a separator at the end of each line.
        int filled = Math.Min(records.Max(record => record.Filled), Math.Max(width, records[0].Filled));
        if (!hasHeader)
            return [.. Enumerable.Range(0, Math.Min(filled, width)).Select(Table.DefaultName)];

        // R writes no name above its row names, and quotes nothing to show it.
        string[] header = records[0].Cells;
        string[] starts = [.. records.Skip(1).Select(record => record.Cells[0])];
        bool hasRowNames = header.Length == width - 1 && filled == width && starts.Distinct().Count() == starts.Length
            && starts.All(start => !NumberText.IsNumber(start) || !start.AsSpan().ContainsAnyExceptInRange('0', '9'));
        return hasRowNames ? ["", .. header] : header[..Math.Min(filled, header.Length)];
    }
}

using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;

namespace FastCluster.IO.Text;

/// <summary>What reading any run of a delimited file's lines takes.</summary>
/// <param name="Delimiter">The separator; a space stands for any run of them.</param>
/// <param name="Layout">Where the rows start, and their shape.</param>
/// <param name="Parser">The reader of cells.</param>
/// <param name="SkipLast">How many of the last rows to leave out, whatever their shape.</param>
internal sealed record DelimitedFormat(char Delimiter, TextLayout Layout, CellParser Parser, int SkipLast)
{
    /// <summary>The file's lines before these, which count only in messages.</summary>
    public int LinesBefore { get; init; }
}

/// <summary>The data rows in a run of whole lines. Building it checks their shape and counts them, so that later passes cannot fail.</summary>
internal sealed class DelimitedPart
{
    /// <summary>A fault so near the end may be the start of a footer.</summary>
    private const int LongestFooter = 20;

    private readonly Func<StreamReader> open;
    private readonly DelimitedFormat format;
    private readonly CancellationToken cancellation;

    public DelimitedPart(Func<StreamReader> open, DelimitedFormat format, CancellationToken cancellation)
    {
        (this.open, this.format, this.cancellation) = (open, format, cancellation);
        while (Count() is { } better)
            Quoting = better;
    }

    public int RowCount { get; private set; }

    /// <summary>The number in the whole table of its first row.</summary>
    public int FirstRow { get; set; }

    /// <summary>The most cells that a row fills.</summary>
    public int Width { get; private set; }

    public Quoting Quoting { get; }

    public int Comments { get; private set; }

    public int FirstCommentLine { get; private set; }

    /// <summary>The empty lines that stand before some row.</summary>
    public int InnerEmptyLines { get; private set; }

    /// <summary>How many of its last rows are nothing but separators.</summary>
    public int TrailingBlankRows { get; private set; }

    public void DropTrailingBlankRows() => RowCount -= TrailingBlankRows;

    public void Visit(CellVisitor visitor, int columns)
    {
        using var records = Open();
        for (int row = 0; row < RowCount; row++)
            Next(records).Visit(visitor, FirstRow + row, columns, clean: true);
    }

    public int LineOf(int row)
    {
        using var records = Open();
        for (int passed = 0; passed <= row; passed++)
            Next(records);
        return records.Line;
    }

    public IEnumerable<string[]> OriginalCells(int columns)
    {
        using var records = Open();
        string[] cells = new string[columns];
        CellVisitor keep = (_, column, cell) => cells[column] = cell.ToString();
        for (int row = 0; row < RowCount; row++)
        {
            Next(records).Visit(keep, row, columns, clean: false);
            yield return cells;
        }
    }

    private static DelimitedRecords Next(DelimitedRecords records) => records.MoveToNextRow() ? records : throw Source.Changed();

    private DelimitedRecords Open() => new(open(), format, Quoting, cancellation);

    /// <summary>Returns another way of quoting to try, or null when the rows are counted.</summary>
    private Quoting? Count()
    {
        (RowCount, Width, Comments, InnerEmptyLines, TrailingBlankRows) = (0, 0, 0, 0, 0);
        (int Row, string Message)? fault = null;
        int emptyLines = 0;
        using var records = Open();
        while (records.MoveNext())
        {
            if (records.IsEmpty)
            {
                Limits.CheckEmptyLines(++emptyLines, RowCount);
                continue;
            }
            if (records.HasQuote && Quoting != Quoting.None && BetterQuoting(records) is { } better)
                return better;
            if (records.IsComment)
            {
                FirstCommentLine = Comments++ == 0 ? records.Line : FirstCommentLine;
                Limits.CheckEmptyLines(Comments, RowCount);
                continue;
            }

            if (FaultOf(records) is { } message)
                fault ??= (RowCount, message);
            if (fault is not null && RowCount - fault.Value.Row > (long)format.SkipLast + LongestFooter)
                throw new InvalidInputException(fault.Value.Message);

            InnerEmptyLines = RowCount > 0 ? emptyLines : 0;
            TrailingBlankRows = records.Current.Span.Length < records.Current.ColCount && format.SkipLast == 0 ? TrailingBlankRows + 1 : 0;
            if (++RowCount > Limits.Rows)
                throw new InvalidInputException($"It has over {Limits.Rows:N0} rows, which is the limit.");
        }

        if (fault is var (row, cause) && RowCount - row > format.SkipLast)
            throw new InvalidInputException(row > 0 ? $"{cause} If a footer starts there, pass --skip-last {RowCount - row}." : cause);
        RowCount = Math.Max(RowCount - format.SkipLast, 0);
        return null;
    }

    private Quoting? BetterQuoting(DelimitedRecords records)
    {
        var record = records.Current;
        bool mayEscape = Quoting == Quoting.Doubled && record.Span.Contains("\\\"", StringComparison.Ordinal);
        for (int at = 0; at < record.ColCount; at++)
        {
            var cell = record[at].Span.Trim();
            bool isUnclosed = cell is ['"', ..] && cell.Count('"') % 2 == 1;
            if (mayEscape && cell is ['"', ..] && (isUnclosed || cell[^1] != '"' || 2 * cell[1..^1].Count("\"\"") != cell[1..^1].Count('"')))
                return Quoting.Backslash;
            if (isUnclosed)
                throw new InvalidInputException($"Line {records.Line} has a quote that is never closed, before {Quote.Of(cell[1..])}.");

            // A quote inside a cell has swallowed the cells after it.
            if (cell is not ['"', .., '"'] && cell.ContainsAny(format.Delimiter, '\n', '\r'))
                return Quoting.None;
        }
        return null;
    }

    private string? FaultOf(DelimitedRecords records)
    {
        var record = records.Current;
        for (int at = 0; record.Span.Length > Limits.CellLength && at < record.ColCount; at++)
        {
            if (record[at].Span.Length is > Limits.CellLength and var length)
                throw new InvalidInputException($"Line {records.Line} has a cell of {length:N0} characters; the limit is {Limits.CellLength:N0}.");
        }

        int cells = records.CountCells(), named = format.Layout.Names.Length;
        if (cells < named || cells > (record.ColCount == format.Layout.Width && format.Delimiter != ' ' ? format.Layout.Width : named))
            return $"Line {records.Line} has {cells} {(cells == 1 ? "cell" : "cells")}, but the table has {named} columns.";
        Width = Math.Max(Width, cells);
        return null;
    }
}

using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;
using FastCluster.IO.Tables;
using nietras.SeparatedValues;

namespace FastCluster.IO.Text;

/// <summary>How a file puts a quote inside a cell.</summary>
internal enum Quoting
{
    Doubled,
    Backslash,

    /// <summary>As it is, as in 5" nail; no cell is quoted.</summary>
    None,
}

/// <summary>One pass over the records of a run of lines. It knows each one's line, and whether it is a row.</summary>
internal sealed class DelimitedRecords : IDisposable
{
    private readonly SepReader reader;
    private readonly TextLayout layout;
    private readonly char delimiter;
    private readonly CellParser parser;
    private readonly CancellationToken cancellation;
    private int nextLine;

    public DelimitedRecords(TextReader text, DelimitedFormat format, Quoting quoting, CancellationToken cancellation)
    {
        (layout, delimiter, parser, this.cancellation) = (format.Layout, format.Delimiter, format.Parser, cancellation);
        nextLine = format.LinesBefore + layout.FirstDataLine;
        TextLines.SkipTo(text, layout.FirstDataLine);
        var options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = quoting == Quoting.None,
        };
        try
        {
            reader = options.From(quoting == Quoting.Backslash ? new BackslashQuotes(text) : text);
        }
        catch (NotSupportedException)
        {
            throw Limits.LongLine(nextLine, mayBeQuote: true);
        }
    }

    public SepReader.Row Current => reader.Current;

    public int Line { get; private set; }

    public bool HasQuote { get; private set; }

    /// <summary>Old Windows programs end a file with Ctrl-Z.</summary>
    public bool IsEmpty => (Current.ColCount <= 1 || delimiter == ' ') && Current.Span.Trim() is "" or "\x1A";

    /// <summary>A line that starts as a comment does is still a row if it has a row's cells, and anything but words where rows have values.</summary>
    public bool IsComment => Current.Span is ['#' or '%' or '/', ..] && TextRecord.StartsComment(Current.Span) && !IsShapedAsRow();

    public bool MoveNext()
    {
        cancellation.ThrowIfCancellationRequested();
        Line = nextLine;
        try
        {
            if (!reader.MoveNext())
                return false;
        }
        catch (NotSupportedException)
        {
            throw Limits.LongLine(Line, mayBeQuote: true);
        }

        var text = Current.Span;
        HasQuote = text.Contains('"');
        nextLine += 1 + (HasQuote ? text.Count('\n') + text.Count('\r') - text.Count("\r\n") : 0);
        return true;
    }

    public bool MoveToNextRow()
    {
        while (MoveNext())
        {
            if (!IsEmpty && !IsComment)
                return true;
        }
        return false;
    }

    /// <summary>The number of cells, less empty ones after the named columns.</summary>
    public int CountCells()
    {
        var record = Current;
        int cells = record.ColCount;
        for (int at = 0; delimiter == ' ' && at < record.ColCount; at++)
            cells -= record[at].Span.IsEmpty ? 1 : 0;
        while (delimiter != ' ' && cells > layout.Names.Length && CellParser.Clean(record[cells - 1].Span).IsEmpty)
            cells--;
        return cells;
    }

    /// <summary>Visits so many cells, whether or not the record has them all.</summary>
    public void Visit(CellVisitor visitor, int row, int columns, bool clean)
    {
        var record = Current;
        int column = 0;
        for (int at = 0; column < columns && at < record.ColCount; at++)
        {
            var cell = record[at].Span;
            if (!cell.IsEmpty || delimiter != ' ')
                visitor(row, column++, clean ? CellParser.Clean(cell) : CellParser.Unquote(cell));
        }
        while (column < columns)
            visitor(row, column++, []);
    }

    public void Dispose() => reader.Dispose();

    private bool IsShapedAsRow()
    {
        if (CountCells() is var cells && (cells < layout.Names.Length || cells > layout.Width))
            return false;

        string[] texts = new string[layout.Names.Length];
        Visit((_, column, cell) => texts[column] = cell.ToString(), row: 0, texts.Length, clean: true);
        if (texts[0] is "#" or "%" or "//" && delimiter == ' ' && layout.ValueColumns is [0, ..])
            return false;
        return layout.ValueColumns is [] || layout.ValueColumns.Any(column => parser.KindOf(texts[column]) is not (null or ColumnKind.Text))
            || !layout.ValueColumns.Any(column => parser.KindOf(texts[column]) == ColumnKind.Text);
    }
}

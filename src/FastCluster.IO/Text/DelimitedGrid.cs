using System.Text;
using FastCluster.IO.Cells;
using FastCluster.IO.Files;

namespace FastCluster.IO.Text;

/// <summary>The data rows of a delimited file. A large one is cut at line ends into parts that threads read side by side.</summary>
internal sealed class DelimitedGrid : ICellGrid
{
    private readonly Lazy<DelimitedPart> whole;
    private readonly DelimitedPart[] parts;
    private readonly ParallelOptions parallel;

    public DelimitedGrid(TextSource text, DelimitedFormat format, int threads, CancellationToken cancellation)
    {
        parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        whole = new(() => new DelimitedPart(text.Open, format, cancellation));
        var pieces = threads > 1 && format.SkipLast == 0 ? text.Split() : [];
        parts = (pieces is [] ? null : CountSideBySide(pieces, format)) ?? [whole.Value];
        foreach (var part in parts)
            (part.FirstRow, RowCount) = (RowCount, Limits.CheckRows((long)RowCount + part.RowCount, 0, 0));
        Names = format.Layout.NamesOf(parts.Max(part => part.Width));
    }

    public int RowCount { get; private set; }

    public IReadOnlyList<string> Names { get; }

    public int Comments => parts.Sum(part => part.Comments);

    public int FirstCommentLine => (parts[0].Comments > 0 ? parts[0] : whole.Value).FirstCommentLine;

    public int InnerEmptyLines => parts.Sum(part => part.InnerEmptyLines);

    public void Visit(CellVisitor visitor, bool inOrder)
    {
        if (inOrder || parts.Length == 1)
        {
            Array.ForEach(parts, part => part.Visit(visitor, Names.Count));
            return;
        }
        try
        {
            Parallel.ForEach(parts, parallel, part => part.Visit(visitor, Names.Count));
        }
        catch (AggregateException failures)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>
    /// A spreadsheet pads a table with rows of separators. They are told from rows that lack every value by being several, at the
    /// end, and the only empty cells. Returns how many were dropped.
    /// </summary>
    public int DropPadding()
    {
        int padding = parts[^1].TrailingBlankRows;
        bool hasEmptyCell = false;
        if (padding > 1)
            Visit((row, _, cell) => hasEmptyCell |= row < RowCount - padding && cell.IsEmpty, inOrder: true);
        if (padding <= 1 || hasEmptyCell)
            return 0;
        parts[^1].DropTrailingBlankRows();
        RowCount -= padding;
        return padding;
    }

    public int LineOf(int row) => (row < parts[0].RowCount ? parts[0] : whole.Value).LineOf(row);

    public IEnumerable<string[]> Cells(IReadOnlyList<int> places) => parts.SelectMany(part => part.OriginalCells(Names.Count));

    /// <summary>Null if one reader must go through it all: a cut may be inside a quoted cell, and only that reader knows a fault's line.</summary>
    private DelimitedPart[]? CountSideBySide(List<Func<StreamReader>> pieces, DelimitedFormat format)
    {
        var counted = new DelimitedPart[pieces.Count];
        var later = format with { Layout = format.Layout with { FirstDataLine = 1 } };
        try
        {
            Parallel.For(0, counted.Length, parallel, at => counted[at] = new(pieces[at], at == 0 ? format : later, parallel.CancellationToken));
        }
        catch (AggregateException failures)
            when (failures.InnerExceptions.All(failure => failure is InvalidInputException or DecoderFallbackException or OperationCanceledException))
        {
            return null;
        }
        return counted is [{ RowCount: > 0 }, ..] && counted.All(part => part.Quoting == Quoting.Doubled) ? counted : null;
    }
}

using FastCluster.IO.Cells;
using FastCluster.IO.Layout;

namespace FastCluster.IO.Sheets;

/// <summary>The table on a sheet. Empty margins are no part of it, but an empty row inside it is a blank row, as in a CSV export.</summary>
internal sealed class SheetGrid : ICellGrid
{
    private readonly Dictionary<int, TextRecord> rowOnLine;
    private readonly int firstLine, margin;

    /// <param name="rows">The sheet's rows that are not empty.</param>
    /// <param name="options">Whatever the user has settled.</param>
    public SheetGrid(List<TextRecord> rows, ReadOptions options)
    {
        int width = rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        margin = rows.Select(row => Array.FindIndex(row.Cells, cell => cell is not "")).DefaultIfEmpty().Min();
        TextRecord Padded(TextRecord row) => row with { Cells = [.. Enumerable.Range(margin, width - margin).Select(column => row[column])] };

        var layout = TextLayout.Detect([.. rows.Take(TextLayout.SampleRecords).Select(Padded)], options);
        rowOnLine = rows.Where(row => row.Line >= layout.FirstDataLine).SkipLast(options.SkipLast).ToDictionary(row => row.Line);
        firstLine = rowOnLine.Keys.DefaultIfEmpty().Min();
        RowCount = rowOnLine.Count == 0 ? 0 : rowOnLine.Keys.Max() - firstLine + 1;
        Names = layout.NamesOf(rowOnLine.Values.Select(row => row.Cells.Length - margin).DefaultIfEmpty().Max());
    }

    public int RowCount { get; }

    public IReadOnlyList<string> Names { get; }

    public int LineOf(int row) => firstLine + row;

    public IEnumerable<string[]> Cells(IReadOnlyList<int> places)
    {
        string[] cells = new string[Names.Count];
        for (int row = 0; row < RowCount; row++)
        {
            var record = rowOnLine.GetValueOrDefault(LineOf(row));
            for (int column = 0; column < cells.Length; column++)
                cells[column] = record?[margin + column] ?? "";
            yield return cells;
        }
    }
}

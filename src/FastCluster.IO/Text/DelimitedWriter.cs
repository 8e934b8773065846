using System.Buffers;
using System.Text;
using FastCluster.IO.Cells;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Text;

/// <summary>Writes a table as UTF-8 delimited text, with a header.</summary>
internal static class DelimitedWriter
{
    private static readonly SearchValues<char> FormulaStarts = SearchValues.Create("=+-@");

    public static void Write(PiecewiseTable table, Stream stream, char delimiter, CancellationToken cancellation)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        var special = SearchValues.Create([delimiter, '"', '\r', '\n']);
        var rows = table.Pieces.SelectMany((piece, number) =>
            number == 0 ? piece.Cells().Prepend([.. piece.Columns.Select(column => column.Name)]) : piece.Cells()
        );
        foreach (string[] cells in rows)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < cells.Length; column++)
            {
                string cell = MayRunAsFormula(cells[column]) ? "'" + cells[column] : cells[column];
                // A lone empty cell would read back as an empty line.
                bool quoted = cell.AsSpan().ContainsAny(special) || cells is [""];
                writer.Write(quoted ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell);
                writer.Write(column + 1 < cells.Length ? delimiter : '\n');
            }
        }
    }

    private static bool MayRunAsFormula(ReadOnlySpan<char> cell) =>
        cell.Trim() is [var first, _, ..] text
        && FormulaStarts.Contains(first)
        && NumberText.Parse(text, null, out _) == CellForm.Word
        && !text.Equals("-nan", StringComparison.OrdinalIgnoreCase);
}

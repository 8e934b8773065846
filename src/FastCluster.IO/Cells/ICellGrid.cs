using FastCluster.IO.Tables;

namespace FastCluster.IO.Cells;

/// <summary>Takes one cell, without padding or quotes.</summary>
internal delegate void CellVisitor(int row, int column, ReadOnlySpan<char> cell);

/// <summary>The data cells of a text file or a sheet, which can be gone through more than once.</summary>
internal interface ICellGrid : ITableOrigin
{
    int RowCount { get; }

    IReadOnlyList<string> Names { get; }

    /// <summary>Visits every cell: in order, or else perhaps on several threads at once.</summary>
    void Visit(CellVisitor visitor, bool inOrder)
    {
        foreach (var (row, cells) in Cells([.. Enumerable.Range(0, Names.Count)]).Index())
        {
            for (int column = 0; column < cells.Length; column++)
                visitor(row, column, cells[column]);
        }
    }

    /// <summary>The line of the file on which a row starts.</summary>
    int LineOf(int row);

    /// <summary>For a format that declares types, the type of a column.</summary>
    Declaration? DeclarationOf(int column) => null;
}

/// <summary>A column's declared type, and for text the categories that it may have.</summary>
internal sealed record Declaration(ColumnKind Kind, HashSet<string> Categories);

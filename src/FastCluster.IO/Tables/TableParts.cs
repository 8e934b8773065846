namespace FastCluster.IO.Tables;

/// <summary>Makes tables of some of a table's rows.</summary>
/// <param name="table">The whole.</param>
/// <param name="asText">Whether they will be written as text, and so are to keep each cell as the file had it.</param>
internal sealed class TableParts(Table table, bool asText)
{
    private readonly Lazy<string[][]> cells = new(() => [.. table.Cells().Select(row => row.ToArray())]);

    public Table Take(int[] rows) =>
        table with
        {
            RowCount = rows.Length,
            Columns = [.. table.Columns.Select((column, at) => Take(column, at, rows))],
            Cloud = table.Cloud is { } cloud ? new(rows.Length, 1, cloud.Viewpoint) : null,
            Labels = table.Labels is { } labels ? Array.ConvertAll(rows, row => labels[row]) : null,
            Las = table.Las is { } file ? file with { Rows = rows } : null,
            Origin = null,
        };

    private Column Take(Column column, int at, int[] rows)
    {
        if (column is NumericColumn { Problem: null } numbers && (!asText || column is { Kind: ColumnKind.Number, Place: null }))
            return NumberColumn.Of(column.Name, numbers, rows);
        var builder = new TextColumnBuilder(rows.Length);
        foreach (var (place, row) in rows.Index())
        {
            if (cells.Value[row][at] is not "" and var text)
                builder.Set(place, text);
        }
        return builder.Build(column.Name, null);
    }
}

namespace FastCluster.IO.Tables;

internal sealed record LeftOutColumns(string Reason, Column[] Columns);

/// <summary>The data set to cluster, and how it stands to its table.</summary>
/// <param name="Data">The values.</param>
/// <param name="Sources">For each of its columns, the one that it was made from.</param>
/// <param name="LeftOut">The table's other columns, under the reason for each.</param>
internal sealed record ChosenColumns(Dataset Data, IReadOnlyList<Column> Sources, IReadOnlyList<LeftOutColumns> LeftOut)
{
    /// <summary>The whole table, with these columns replaced by their filled values.</summary>
    public Table Replace(Table table, Dataset filled)
    {
        var replacements = Sources.Zip(Table.Of(filled).Columns, (source, column) => (source, WithBlankRowsOf(source, column))).ToDictionary();
        var added = Sources.Except(table.Columns);
        return table with
        {
            Columns = [.. table.Columns.Concat(added).Select(column => replacements.GetValueOrDefault(column) ?? column.Unmarked ?? column)],
            Las = null,
        };
    }

    /// <summary>A row that was excluded or invalid is blank in the data, but keeps the values that it has in the file.</summary>
    private Column WithBlankRowsOf(Column source, Column filled)
    {
        if (Data.BlankRowCount == 0)
            return filled;
        var rows = Enumerable.Range(0, Data.RowCount);
        if (source is NumericColumn own && filled is NumericColumn numbers)
        {
            var values = rows.Select(row => numbers.IsMissing(row) ? own[row] : numbers[row]);
            return numbers.ValueType == typeof(float)
                ? new NumberColumn<float>(filled.Name, [.. values.Select(value => (float)value)])
                : new NumberColumn<double>(filled.Name, [.. values]);
        }
        var builder = new TextColumnBuilder(Data.RowCount);
        foreach (int row in rows)
        {
            if ((filled.TextAt(row) ?? source.TextAt(row)) is { } text)
                builder.Set(row, text);
        }
        return builder.Build(filled.Name, null);
    }
}

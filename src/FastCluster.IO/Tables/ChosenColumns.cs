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
        var replacements = Sources.Zip(Table.Of(filled).Columns).ToDictionary();
        var added = Sources.Except(table.Columns);
        return table with { Columns = [.. table.Columns.Concat(added).Select(column => replacements.GetValueOrDefault(column, column))] };
    }
}

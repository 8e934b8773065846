using FastCluster.Fitting;
using FastCluster.IO.Clouds;
using FastCluster.IO.Files;

namespace FastCluster.IO.Tables;

/// <summary>Reads from a table the columns of a model or a data set, which <see cref="MatchedColumns.ByName"/> finds.</summary>
internal static class MatchedTable
{
    /// <summary>The table must have been read with <see cref="EarlierReading.ApplyTo"/>'s options.</summary>
    public static Dataset For(ClusterModel model, Table table, ReadOptions options) =>
        For(EarlierReading.Of(model), model.Schema.Categories, table, options);

    /// <summary>The same for a later piece of the data whose first piece had its columns chosen.</summary>
    public static Dataset For(ChosenColumns first, Table table, ReadOptions options)
    {
        var empty = first.LeftOut.Where(columns => columns.Reason == ColumnChoice.Empty).SelectMany(columns => columns.Columns);
        foreach (var column in empty.Select(column => table.Find(column.Name)).OfType<NumericColumn>())
        {
            if (column.Kind == ColumnKind.Number && !Enumerable.Range(0, table.RowCount).All(column.IsMissing))
            {
                throw new InvalidInputException(
                    $"Column {Quote.Of(column.Name)} has values, but none in the first rows. Say which to use in --columns."
                );
            }
        }

        var data = For((EarlierReading)first.Data.Reading!, first.Data.Categories, table, options);
        return DatasetBuilder.Weigh(data, options.Weights is { } name ? ColumnList.ParseOne(table, name) : null);
    }

    /// <summary>By name if the table has the data's names, and otherwise by position.</summary>
    public static Dataset For(Dataset data, Table table) =>
        Build(table, EarlierReading.OfNames(data.ColumnNames), data.Categories, mayGoByPosition: true, new());

    private static Dataset For(EarlierReading earlier, IReadOnlyList<IReadOnlyList<string>?> known, Table table, ReadOptions options)
    {
        if (options.ColorWeight is { } weight)
            table = table with { Columns = [.. table.Columns, .. CloudColors.Weighted(table, weight)] };

        // Where either side has no names of its own, a file of just the model's width is taken in order.
        bool mayGoByPosition = !earlier.HadNames || table.Columns.All(column => Table.IsDefaultName(column.Name));
        return Build(table, earlier, known, mayGoByPosition, options);
    }

    private static Dataset Build(
        Table table, EarlierReading earlier, IReadOnlyList<IReadOnlyList<string>?> known, bool mayGoByPosition, ReadOptions options)
    {
        var found = Find(table, earlier, mayGoByPosition);
        int[] categorical = [.. Enumerable.Range(0, found.Length).Where(at => known[at] is not null)];
        options.Note(found.Where((_, at) => known[at] is null).SelectMany(column => column.Notes));

        var spelled = new Queue<TextColumn>(CategorySpelling.Read(table, [.. categorical.Select(at => new Spelled(found[at], [.. known[at]!]))]));
        var data = DatasetBuilder.Build(table,
            [.. found.Select(Column (column, at) => known[at] is null ? InUnitOf(earlier.Columns[at], column, table.RowCount) : spelled.Dequeue())],
            WhereClause.Apply(table, options.Where));
        data.ColumnNames = [.. earlier.Columns.Select(column => column.Name)];
        return data;
    }

    private static Column[] Find(Table table, EarlierReading earlier, bool mayGoByPosition)
    {
        string[] names = [.. table.Columns.Select(column => column.Name)];
        int[] positions = MatchedColumns.ByName([.. earlier.Columns.Select(column => (column.Name, column.Occurrence))], names);
        if (!positions.Contains(-1))
            return [.. positions.Select(position => table.Columns[position])];

        bool isCutDown = names.SequenceEqual(earlier.Columns.Select(column => column.Name));
        if (isCutDown || mayGoByPosition && names.Length == positions.Length)
            return [.. table.Columns];

        var lacking = earlier.Columns[Array.IndexOf(positions, -1)];
        throw names.Contains(lacking.Name)
            ? new InvalidInputException($"The model uses column {lacking.Occurrence + 1} of those named {Quote.Of(lacking.Name)}; it is not here.")
            : ColumnList.NotFound(table, lacking.Name);
    }

    /// <summary>A file whose times all fall at midnight may show only dates. Plain numbers are taken to be in the model's unit.</summary>
    private static NumericColumn InUnitOf(ColumnReading fitted, Column column, int rows)
    {
        var numbers = column.RequireNumeric();
        if (fitted.Kind is not { } kind || kind == column.Kind || !column.Kind.IsTemporal())
            return numbers;
        if (!kind.IsTemporal() || kind == ColumnKind.Time || column.Kind == ColumnKind.Time)
            throw new InvalidInputException($"Column {Quote.Of(column.Name)} is a {column.Kind.InWords()}, but the model has a {kind.InWords()}.");

        return new NumberColumn<double>(column.Name,
            [.. Enumerable.Range(0, rows).Select(row => numbers[row] * column.Kind.SecondsInUnit() / kind.SecondsInUnit())]);
    }
}

using FastCluster.IO.Cells;

namespace FastCluster.IO.Tables;

/// <summary>A column to read as categories, with those that a model knows for it if there is a model.</summary>
internal sealed record Spelled(Column Column, HashSet<string>? Known = null);

/// <summary>Reads columns as categories under the spellings that the file has, so that code 02 is not the number 2.</summary>
internal static class CategorySpelling
{
    public static IEnumerable<TextColumn> Read(Table table, Spelled[] columns) =>
        columns is [] ? [] : Spell(table, columns).Select((text, at) => Respell(text, columns[at].Column.Kind, columns[at].Known));

    /// <summary>One more pass over the file serves all the columns that do not hold their own text.</summary>
    private static TextColumn[] Spell(Table table, Spelled[] columns)
    {
        // A model may know as a category what this file reads as missing, such as a dash among numbers.
        bool IsReread(Spelled entry) =>
            table.Origin is not null && entry.Column is { Place: not null } and not UnreadColumn
            && (entry.Column is not TextColumn text || entry.Known is not null && text.Codes.AsSpan().Contains(-1));

        var reread = columns.Where(IsReread).ToArray();
        TextColumnBuilder[] builders = [.. reread.Select(_ => new TextColumnBuilder(table.RowCount))];
        foreach (var (row, cells) in reread is [] ? [] : (table with { Columns = [.. reread.Select(entry => entry.Column)] }).Cells().Index())
        {
            for (int at = 0; at < cells.Length; at++)
            {
                string cell = reread[at].Column is TextColumn text && text.TextAt(row) is { } own ? own : cells[at].Trim();
                if (!reread[at].Column.IsMissing(row) || cell is not "" && reread[at].Known?.Contains(cell) == true)
                    builders[at].Set(row, cell);
            }
        }

        var built = new Queue<TextColumn>(builders.Zip(reread, (builder, entry) => builder.Build(entry.Column.Name, entry.Column.Place)));
        return [.. columns.Select(entry => IsReread(entry) ? built.Dequeue() : entry.Column.AsText(table.RowCount))];
    }

    /// <summary>Joins spellings of one thing, and gives a category that the model does not know the model's spelling of the same value.</summary>
    private static TextColumn Respell(TextColumn text, ColumnKind kind, HashSet<string>? known)
    {
        if (kind == ColumnKind.Text && known is null)
            return text;

        var byValue = (known ?? []).ToLookup(ValueOf);
        var firstOfValue = new Dictionary<(ColumnKind, double), string>();
        string Spelling(string category)
        {
            if (known?.Contains(category) == true || ValueOf(category) is not { } value)
                return category;
            if (byValue[value].ToArray() is [var only])
                return only;
            if (kind == ColumnKind.Boolean)
                return firstOfValue.TryAdd(value, category) ? category : firstOfValue[value];

            // A data frame writes whole numbers as 1.0 as soon as one is missing.
            return kind == ColumnKind.Number && category.EndsWith(".0", StringComparison.Ordinal) ? category[..^2] : category;
        }

        string[] spellings = [.. text.Categories.Select(Spelling)], distinct = [.. spellings.Distinct()];
        var codeOf = distinct.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int[] newCodes = Array.ConvertAll(spellings, spelling => codeOf[spelling]);
        return new(text.Name, Array.ConvertAll(text.Codes, code => code < 0 ? -1 : newCodes[code]), distinct) { Place = text.Place };
    }

    private static (ColumnKind, double)? ValueOf(string category)
    {
        if (NumberText.Parse(category, null, out double number) is var form && form.HasAny(CellForm.Number) && !form.HasAny(CellForm.Unit))
            return (ColumnKind.Number, number);
        if (BooleanText.Parse(category) is { } truth)
            return (ColumnKind.Number, truth ? 1 : 0);
        return MomentText.Parse(category) is { } moment && moment.DayFirst == moment.MonthFirst ? (ColumnKind.Date, moment.DayFirst) : null;
    }
}

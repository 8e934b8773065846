using FastCluster.IO.Files;

namespace FastCluster.IO.Tables;

/// <summary>Several files' rows as one table. Columns are matched by name, whatever its case.</summary>
internal static class JoinedTable
{
    public static Table Of(IReadOnlyList<(string Name, Table Table)> files)
    {
        long total = files.Sum(file => (long)file.Table.RowCount);
        if (total > Limits.Rows)
            throw Limits.DoesNotFit($"the files have {total:N0} rows, where the limit is {Limits.Rows:N0}");

        var byKey = files.Select(file => ByKey(file.Table)).ToArray();
        bool areClouds = files.All(file => file.Table.Cloud is not null);
        var columns = byKey.SelectMany(own => own.Keys).Distinct()
            .Select(key => Array.ConvertAll(byKey, own => own.GetValueOrDefault(key)))
            .Where(parts => !areClouds || !parts.Contains(null))
            .Select(parts => Join(parts, files));

        var (invalid, first) = (new List<int>(), 0);
        foreach (var (_, table) in files)
        {
            invalid.AddRange(table.InvalidRows.Select(row => first + row));
            first += table.RowCount;
        }
        return new(string.Join(" and ", files.Select(file => file.Table.Format).Distinct()), (int)total, [.. columns])
        {
            Cloud = areClouds ? new((int)total, 1) : null,
            InvalidRows = invalid,
            Warnings = [.. files.SelectMany(file => file.Table.Warnings)],
            OnNote = files[0].Table.OnNote,
        };
    }

    /// <summary>A repeated name stands for its columns in order.</summary>
    private static OrderedDictionary<(string Name, int Occurrence), Column> ByKey(Table table)
    {
        var (columns, seen) = (new OrderedDictionary<(string, int), Column>(), new Dictionary<string, int>());
        foreach (var column in table.Columns)
        {
            string name = column.Name.ToUpperInvariant();
            columns.Add((name, seen[name] = seen.GetValueOrDefault(name, -1) + 1), column);
        }
        return columns;
    }

    private static Column Join(Column?[] parts, IReadOnlyList<(string Name, Table Table)> files)
    {
        var known = parts.OfType<Column>().ToArray();
        var like = Array.Find(known, column => column is not NumericColumn { Kind: ColumnKind.Number }) ?? known[0];
        Lazy<string?> fault = new(() =>
            parts.Zip(files, (part, file) => ProblemOf(part, like, file.Name)).FirstOrDefault(problem => problem is not null)
        );
        string[] notes = [.. known.SelectMany(column => column.Notes).Distinct()];
        if (parts.Any(part => part is null or UnreadColumn))
            return new UnreadColumn(like.Name) { Kind = like.Kind, Fault = fault };
        if (Array.TrueForAll(known, column => column is NumericColumn))
        {
            return new JoinedColumn(like.Name, [.. known.Zip(files, (column, file) => ((NumericColumn)column, file.Table.RowCount))])
            {
                Kind = like.Kind,
                Fault = fault,
                Notes = notes,
            };
        }

        var (builder, next) = (new TextColumnBuilder(files.Sum(file => file.Table.RowCount)), 0);
        foreach (var (column, file) in known.Zip(files))
        {
            for (int row = 0; row < file.Table.RowCount; row++, next++)
            {
                if (column.TextAt(row) is { } text)
                    builder.Set(next, text);
            }
        }
        var joined = builder.Build(like.Name, null);
        return new TextColumn(like.Name, joined.Codes, joined.Categories)
        {
            Fault = known.Any(column => column is TextColumn { Fault: not null }) ? fault : null,
            IsMixture = known.Any(column => column is TextColumn { IsMixture: true }),
            Notes = notes,
        };
    }

    private static string? ProblemOf(Column? part, Column like, string file) =>
        part is null ? $"Column {Quote.Of(like.Name)} is not in {file}. Leave it out with --ignore."
        : part.Problem is { } problem ? $"In {file}: {problem}"
        : part.Kind != like.Kind && part.Kind.IsTemporal()
            ? $"Column {Quote.Of(like.Name)} holds {part.Kind.InWords()} in {file}, and not in all files."
        : null;
}

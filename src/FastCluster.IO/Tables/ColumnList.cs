using System.Globalization;
using FastCluster.IO.Files;

namespace FastCluster.IO.Tables;

/// <summary>Reads a user's list of columns: names or numbers from 1, with ranges.</summary>
internal static class ColumnList
{
    public static List<Column> Parse(Table table, string? list) =>
        string.IsNullOrEmpty(list) ? []
        : ByName(table, list) is { } whole ? [whole]
        : [.. list.Split(',', StringSplitOptions.TrimEntries).SelectMany(item => ParseItem(table, item)).Distinct()];

    public static Column ParseOne(Table table, string list) =>
        Parse(table, list) is [var only] ? only : throw new InvalidInputException($"{Quote.Of(list)} must name one column.");

    public static Column? ByName(Table table, string name) =>
        table.Find(name)
        ?? (table.Columns.Where(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).ToArray() is [var only] ? only : null)
        ?? UnnamedAxis(table, name);

    public static InvalidInputException NotFound(Table table, string name)
    {
        var nearest = table.Columns.MinBy(column => EditDistance(name.ToUpperInvariant(), column.Name.ToUpperInvariant()));
        return new InvalidInputException(
            $"There is no column {Quote.Of(name)}.{(nearest is null ? "" : $" Did you mean {Quote.Of(nearest.Name)}?")}"
        );
    }

    /// <summary>An array has no names, so its first three columns go by x, y and z too.</summary>
    private static Column? UnnamedAxis(Table table, string name) =>
        Array.IndexOf(CloudShape.Axes, name) is >= 0 and var axis && table.Find(Table.DefaultName(CloudShape.Axes.Length - 1)) is not null
            ? table.Find(Table.DefaultName(axis))
            : null;

    private static IEnumerable<Column> ParseItem(Table table, string item)
    {
        if (ByName(table, item) is { } named)
            return [named];
        string[] ends = item.Split('-', 2);
        if (
            !int.TryParse(ends[0], CultureInfo.InvariantCulture, out int first) || !int.TryParse(ends[^1], CultureInfo.InvariantCulture, out int last)
        )
        {
            throw NotFound(table, item);
        }

        if (first < 1 || last < first || last > table.Columns.Count)
            throw new InvalidInputException($"There is no column {item}: they run from 1 to {table.Columns.Count}.");
        return table.Columns.Skip(first - 1).Take(last - first + 1);
    }

    private static int EditDistance(string first, string second)
    {
        int[] costs = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = costs[0]++;
            for (int at = 1; at < costs.Length; at++)
                (diagonal, costs[at]) = (costs[at], Math.Min(Math.Min(costs[at], costs[at - 1]) + 1, diagonal + (letter == second[at - 1] ? 0 : 1)));
        }
        return costs[^1];
    }
}

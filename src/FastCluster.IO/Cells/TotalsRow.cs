using System.Text.RegularExpressions;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Cells;

/// <summary>Finds a row that sums the others. It would become a cluster of its own, but it may be data, so it is only warned of.</summary>
internal static partial class TotalsRow
{
    /// <summary>With fewer rows above it, a sum is too often chance.</summary>
    private const int FewestTerms = 3;

    /// <summary>The terms and the total are rounded for show.</summary>
    private const double Tolerance = 0.002;

    public static bool IsLabel(string cell) => cell.Length < 60 && Label().IsMatch(cell);

    /// <summary>A warning, or null.</summary>
    public static string? Find(Table table, ICellGrid grid)
    {
        int last = table.RowCount - 1;
        if (last < 1 || !table.Columns.Any(column => column.Kind == ColumnKind.Number))
            return null;

        string Warning(int row, string advice) => $"Line {grid.LineOf(row)} looks like a totals row, and is read as data. {advice}";
        if (HasLabel(table, last) || IsSum(table, last))
            return Warning(last, "To leave it out, pass --skip-last 1.");
        if (HasLabel(table, 0) || IsSum(table, 0))
            return Warning(0, "Remove it if it is one.");

        // Subtotals stand among the rows, named in the first column of text.
        if (table.Columns.OfType<TextColumn>().FirstOrDefault() is not { } names)
            return null;
        int code = Enumerable.Range(0, names.Categories.Count).FirstOrDefault(at => Subtotal().IsMatch(names.Categories[at]), -1);
        return code < 0 ? null : Warning(Array.IndexOf(names.Codes, code), "Remove such rows if it is one.");
    }

    /// <summary>A name that several rows share, such as "average" among ratings, is a category.</summary>
    private static bool HasLabel(Table table, int row) =>
        table.Columns.OfType<TextColumn>().Take(2)
            .Any(column => column.TextAt(row) is { } cell && IsLabel(cell) && column.Codes.AsSpan().Count(column.Codes[row]) == 1);

    private static bool IsSum(Table table, int row)
    {
        ParsedColumn[] filled = [.. table.Columns.OfType<ParsedColumn>().Where(column => !column.IsMissing(row) && column[row] != 0)];
        return table.RowCount > FewestTerms && filled.Length > 0 && 2 * filled.Count(column => Sums(column, row, table.RowCount)) >= filled.Length;
    }

    private static bool Sums(ParsedColumn column, int totalRow, int rows)
    {
        double total = column[totalRow], sum = 0;
        int terms = 0;
        for (int row = 0; row < rows; row++)
        {
            if (row == totalRow || column.IsMissing(row) || column[row] == 0)
                continue;

            // This ends the search within a few rows of an ordinary column.
            if (Math.Abs(column[row]) >= Math.Abs(total))
                return false;
            (sum, terms) = (sum + column[row], terms + 1);
        }
        return terms >= FewestTerms && Math.Abs(sum - total) <= Tolerance * Math.Abs(total);
    }

    [GeneratedRegex(@"^((grand |sub-?)?total(s|e|t|en)?\b.*|.* total"
            + @"|sum|summe|summa|somme|gesamt\w*|insgesamt|totaal|razem|итого|合计|合計|总计|average|mean):?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Label();

    [GeneratedRegex("^(grand |sub-?)?totals?:?$", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex Subtotal();
}

using System.Globalization;
using System.Text.RegularExpressions;
using FastCluster.IO.Cells;
using FastCluster.IO.Files;

namespace FastCluster.IO.Tables;

/// <summary>Reads a user's conditions on a table's rows, such as <c>z&lt;3</c> or <c>kind!=road</c>.</summary>
internal static partial class WhereClause
{
    /// <summary>For each row, whether it meets them all; null if there are none.</summary>
    public static bool[]? Apply(Table table, IReadOnlyList<string> conditions)
    {
        if (conditions.Count == 0)
            return null;
        Func<int, bool>[] tests = [.. conditions.Select(condition => Parse(table, condition))];
        bool[] kept = new bool[table.RowCount];
        Array.Fill(kept, true);
        foreach (var test in tests)
        {
            for (int row = 0; row < kept.Length; row++)
                kept[row] &= test(row);
        }
        return kept;
    }

    public static InvalidInputException NoRowMeets(IReadOnlyList<string> conditions) =>
        new($"No row meets {string.Join(" and ", conditions.Select(condition => Quote.Of(condition)))}.");

    private static Func<int, bool> Parse(Table table, string condition)
    {
        if (Parts().Match(condition) is not { Success: true, Groups: [_, var name, var sign, var given] })
        {
            throw new InvalidInputException(
                $"The condition {Quote.Of(condition)} must be a column, one of < <= = != >= >, and a value, such as \"z<3\". Quote it, and give each its own --where."
            );
        }
        var (column, text) = (ColumnList.ParseOne(table, name.Value), given.Value.Trim('\'', '"'));
        var comparison = sign.Value switch
        {
            "<" => Comparison.Less,
            "<=" => Comparison.AtMost,
            "!=" => Comparison.NotEqual,
            ">=" => Comparison.AtLeast,
            ">" => Comparison.Greater,
            _ => Comparison.Equal,
        };
        if (column.Kind == ColumnKind.Number && column.RequireNumeric() is var numbers)
        {
            if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || double.IsNaN(value))
                throw new InvalidInputException($"In the condition {Quote.Of(condition)}, {Quote.Of(text)} must be a number.");
            var test = new RowCondition(0, comparison, value);
            return numbers.ValueType == typeof(float) ? row => test.Holds((float)numbers[row]) : row => test.Holds(numbers[row]);
        }
        if (
            column is NumericColumn flags
            && column.Kind == ColumnKind.Boolean
            && (BooleanText.Parse(text) ?? (text is "0" or "1" ? text is "1" : null)) is { } flag
        )
        {
            return row => new RowCondition(0, comparison, flag ? 1 : 0).Holds(flags[row]);
        }
        return column is TextColumn && comparison is Comparison.Equal or Comparison.NotEqual
            ? row => column.TextAt(row) == text == (comparison == Comparison.Equal)
            : throw new InvalidInputException(
                $"The condition {Quote.Of(condition)} cannot test a column of {column.Kind.InWords()} so. Numbers take any comparison, and text = or !=."
            );
    }

    [GeneratedRegex(@"^\s*([^<>=!]*[^<>=!\s])\s*(<=|>=|==|!=|<|>|=)\s*([^<>=!]*[^<>=!\s])\s*$")]
    private static partial Regex Parts();
}

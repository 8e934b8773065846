using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace FastCluster.IO.Tables;

/// <summary>Columns that tell rows apart and say nothing about them.</summary>
internal static partial class Identifiers
{
    private static readonly string[] CounterNames = "|#|id|index|idx|row|rowid|rowname|rownames|rownumber|no|nr|unnamed0|indexlevel0".Split('|');

    public static bool IsUniqueText(Column column, int rows) =>
        column is TextColumn { Fault: null } text && rows > 2 && text.Categories.Count == rows;

    /// <summary>Distinct whole numbers, in any order, since rows may have been filtered or sorted after they were numbered.</summary>
    public static bool IsRowCounter(Column column, int rowCount)
    {
        if (column is JoinedColumn joined)
            return joined.Parts.All(part => part.Rows == 0 || IsRowCounter(part.Column, part.Rows));
        if (column is not NumericColumn { Kind: ColumnKind.Number } numbers || !HasCounterName(column.Name) || rowCount == 0)
            return false;

        // A totals row at the end has no number.
        var rows = Enumerable.Range(0, rowCount > 3 && numbers.IsMissing(rowCount - 1) ? rowCount - 1 : rowCount);
        var seen = new HashSet<double>();
        return rows.All(row => double.IsInteger(numbers[row]))
            && (rows.Skip(1).All(row => numbers[row] > numbers[row - 1]) || rows.All(row => seen.Add(numbers[row])));
    }

    /// <summary>A number for each row that follows from its id's text. One that has no id gets a number that only this file has.</summary>
    public static long[] NumbersOf(Column ids, int rows, int file) =>
        [
            .. Enumerable.Range(0, rows).Select(row =>
                ids.TextAt(row) is { } text ? (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan())) : (long)file << 32 | (uint)row
            ),
        ];

    private static bool HasCounterName(string name) =>
        CounterNames.Contains(string.Concat(name.Where(letter => char.IsLetterOrDigit(letter) || letter == '#')).ToLowerInvariant())
        || EndsWithId().IsMatch(name);

    /// <summary>ID as a word of its own, as in order_id or CustomerID, or after a noun that is often numbered; not as in PAID.</summary>
    [GeneratedRegex(@"([\W_0-9](?i:id)|\p{Ll}I[dD]|(?i:(user|cust|customer|order|item|product|object|record|case|patient|sample|subject|emp)id))$",
        RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex EndsWithId();
}

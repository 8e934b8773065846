using FastCluster.IO.Tables;

namespace FastCluster.IO.Cells;

/// <summary>Reads one cell of a text table as missing, a number or a word, whatever the machine's locale.</summary>
internal sealed class CellParser
{
    private static readonly string[] UsualMissing = ["", "?", "NA", "N/A", "#N/A", "NaN", "-NaN", "null", "<NA>", "NaT"];

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> missingWords;
    private readonly double[] missingNumbers;

    public CellParser(IReadOnlyList<string> extraMissing)
    {
        string[] extra = [.. extraMissing.Select(word => word.Trim())];
        missingWords = new HashSet<string>([.. UsualMissing, .. extra], StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
        missingNumbers = [.. extra.Select(word => NumberText.Parse(word, null, out double value).HasAny(CellForm.Number) ? value : double.NaN)];
    }

    /// <summary>The cell's text without its padding and its quotes.</summary>
    public static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell) =>
        cell is [> '"' and < '\x7F', .., > '"' and < '\x7F'] ? cell : Unquote(cell).Trim();

    /// <summary>The cell's text as it was meant: without its quotes, if it has them.</summary>
    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        if (cell.Trim() is not ['"', .. var inner, '"'])
            return cell;
        return inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner;
    }

    /// <summary>Reads a clean cell. With no <paramref name="decimalMark"/>, a mark that may be either kind is read as the decimal one.</summary>
    public CellForm Parse(ReadOnlySpan<char> cell, char? decimalMark, out double value)
    {
        var form = NumberText.Parse(cell, decimalMark, out value);
        bool isNumber = form.HasAny(CellForm.Number);
        if (isNumber && (missingNumbers.Length == 0 || !missingNumbers.AsSpan().Contains(value)))
            return form;

        value = double.NaN;
        return isNumber || missingWords.Contains(cell) || NonFiniteText.Parse(cell) is double.NaN ? CellForm.Missing : form;
    }

    /// <summary>What a cell looks like by itself, for guessing a table's layout. Null if it is missing.</summary>
    public ColumnKind? KindOf(string? cell) =>
        Parse(cell, null, out _) switch
        {
            CellForm.Missing or CellForm.Dash => null,
            not CellForm.Word => ColumnKind.Number,
            _ when BooleanText.Parse(cell!) is not null => ColumnKind.Boolean,
            _ => MomentText.Parse(cell!) is null ? ColumnKind.Text : ColumnKind.Date,
        };
}

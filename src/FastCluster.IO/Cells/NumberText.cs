using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using csFastFloat;

namespace FastCluster.IO.Cells;

/// <summary>Numbers as programs write them, and as spreadsheets show them.</summary>
internal static partial class NumberText
{
    private const int MaxLength = 800, MaxDressedLength = 64;

    private static readonly SearchValues<char> Dashes = SearchValues.Create("-\u2010\u2012\u2013\u2014\u2212");
    private static readonly SearchValues<char> NumberStarts = SearchValues.Create("0123456789+-.,");

    public static bool IsNumber(ReadOnlySpan<char> cell) => Parse(cell, null, out _).HasAny(CellForm.Number);

    /// <summary>The value means nothing unless the form is a number's.</summary>
    public static CellForm Parse(ReadOnlySpan<char> cell, char? decimalMark, out double value) =>
        ParseBare(cell, decimalMark, out value) is var form and not CellForm.Word ? form : ParseDressed(cell, decimalMark, out value, out _);

    /// <summary>A number's currency or percent sign; empty if it has none.</summary>
    public static ReadOnlySpan<char> UnitOf(ReadOnlySpan<char> cell) => ParseDressed(cell, null, out _, out var unit) == CellForm.Word ? [] : unit;

    private static CellForm ParseBare(ReadOnlySpan<char> cell, char? decimalMark, out double value)
    {
        value = double.NaN;
        if (cell.IsEmpty || cell.Length > MaxLength)
            return CellForm.Word;
        if (char.IsLetter(cell[^1]))
            return ParseInfinity(cell, out value);
        if (!NumberStarts.Contains(cell[0]))
            return CellForm.Word;

        int at = cell.IndexOfAny('.', ',');
        char mark = at < 0 ? '.' : cell[at];
        if ((at < 0 || mark == (decimalMark ?? mark)) && TryParsePlain(cell, mark, out value))
        {
            if (at < 0)
                return Math.Abs(value) < 1000 ? CellForm.Whole : CellForm.Ungrouped;
            if (decimalMark is null && at == cell.Length - 4 && MayBeThousands(cell, at))
                return mark == '.' ? CellForm.MaybePoint : CellForm.MaybeComma;
            return mark == '.' ? CellForm.Point : CellForm.Comma;
        }

        if (decimalMark != ',' && GroupedWithPoint().IsMatch(cell))
            return ParseGrouped(cell, '.', out value);
        return decimalMark != '.' && GroupedWithComma().IsMatch(cell) ? ParseGrouped(cell, ',', out value) : CellForm.Word;
    }

    /// <summary>Takes off one sign and one unit, in either order and from either end: -$5, $(5), (5%), 5,00- €.</summary>
    private static CellForm ParseDressed(ReadOnlySpan<char> cell, char? decimalMark, out double value, out ReadOnlySpan<char> unit)
    {
        value = double.NaN;
        unit = [];
        if (cell.Length > MaxDressedLength)
            return CellForm.Word;

        var rest = cell;
        int sign = 0;
        for (int before = -1; before != rest.Length && !IsDash(rest); rest = rest.Trim())
        {
            before = rest.Length;
            if (sign == 0)
                sign = TakeSign(ref rest, hasUnit: !unit.IsEmpty);
            if (unit.IsEmpty && rest.Length == before)
                unit = UnitText.Take(ref rest);
        }

        if (IsDash(rest) && sign == 0)
            return CellForm.Dash;
        if (rest.Length == cell.Length || rest is not [>= '0' and <= '9' or '.' or ',', ..])
            return CellForm.Word;

        var form = ParseBare(rest, decimalMark, out value);
        value = sign < 0 ? -value : value;
        return form == CellForm.Word || unit.IsEmpty ? form : form | CellForm.Unit;
    }

    private static bool IsDash(ReadOnlySpan<char> text) => text.Length is 1 or 2 && !text.ContainsAnyExcept(Dashes);

    /// <summary>Returns −1 or 1, or 0 if there is no sign.</summary>
    private static int TakeSign(ref ReadOnlySpan<char> text, bool hasUnit)
    {
        switch (text)
        {
            case ['(', .. var inner, ')']:
                text = inner;
                return -1;
            case ['-' or '+' or '\u2212' or '\u2013', .. var after]:
                int sign = text[0] == '+' ? 1 : -1;
                text = after;
                return sign;
            // A price with no cents, as in 12,- €.
            case [.. var whole, ',' or '.', '-' or '\u2013']:
                text = whole;
                return 1;
            // A ledger's minus comes last, but 18- by itself is more likely an age group.
            case [.. var amount, '-'] when hasUnit || amount.ContainsAny('.', ','):
                text = amount;
                return -1;
            default:
                return 0;
        }
    }

    private static bool TryParsePlain(ReadOnlySpan<char> cell, char mark, out double value) =>
        FastDoubleParser.TryParseDouble(cell, out int used, out value, NumberStyles.Float, mark) && used == cell.Length;

    private static bool MayBeThousands(ReadOnlySpan<char> cell, int mark) =>
        cell[..mark].TrimStart("+-") is [not '0', ..] and { Length: <= 3 } && !cell[(mark + 1)..].ContainsAnyExceptInRange('0', '9');

    private static CellForm ParseGrouped(ReadOnlySpan<char> cell, char mark, out double value)
    {
        Span<char> plain = stackalloc char[cell.Length];
        int length = 0;
        foreach (char letter in cell)
        {
            if (char.IsAsciiDigit(letter) || letter == mark || letter == '-')
                plain[length++] = letter;
        }

        if (!TryParsePlain(plain[..length], mark, out value))
            return CellForm.Word;
        if (!cell.ContainsAny('.', ','))
            return CellForm.Ungrouped;
        return mark == '.' ? CellForm.Point : CellForm.Comma;
    }

    private static CellForm ParseInfinity(ReadOnlySpan<char> cell, out double value)
    {
        var word = cell[0] is '+' or '-' ? cell[1..] : cell;
        value = cell[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return word.Equals("inf", StringComparison.OrdinalIgnoreCase) || word.Equals("infinity", StringComparison.OrdinalIgnoreCase)
            ? CellForm.Whole
            : CellForm.Word;
    }

    /// <summary>In threes, or in India's twos and a last three.</summary>
    [GeneratedRegex(@"^[+-]?[1-9]([0-9]{0,2}([,' \u00A0\u202F\u2019][0-9]{3})+|[0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]+)?$")]
    private static partial Regex GroupedWithPoint();

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([.' \u00A0\u202F\u2019][0-9]{3})+(,[0-9]+)?$")]
    private static partial Regex GroupedWithComma();
}

using System.Globalization;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Cells;

/// <summary>The currency and percent signs that a spreadsheet puts beside a number.</summary>
internal static class UnitText
{
    /// <summary>Currencies written in letters. They count only apart from the digits, so that an ID such as CAD123 stays text.</summary>
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Spelled = new HashSet<string>(
        ("AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MXN MYR NGN NOK NZD PHP PKR PLN RMB RON "
            + "RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR "
            + "kr kr. Kr Kr. zł Kč Ft lei Fr. Rs Rs. Rp RM TL руб руб. грн лв лв. 円 元").Split(' '),
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Takes a unit off either end of the text and returns it; empty if there is none.</summary>
    public static ReadOnlySpan<char> Take(scoped ref ReadOnlySpan<char> text)
    {
        var whole = text;
        if (LengthAtStart(whole) is > 0 and var first)
        {
            text = whole[first..];
            return whole[..first];
        }

        int last = LengthAtEnd(whole);
        text = whole[..^last];
        return whole[^last..];
    }

    private static int LengthAtStart(ReadOnlySpan<char> text)
    {
        // A country may stand before the symbol, as in US$ and R$.
        int letters = 0;
        while (letters < Math.Min(text.Length, 2) && char.IsAsciiLetterUpper(text[letters]))
            letters++;
        if (letters < text.Length && IsSymbol(text[letters]) && (letters == 0 || text[letters] != '%'))
            return letters + 1;

        int end = text.IndexOfAny(' ', '\u00A0');
        return end > 0 && Spelled.Contains(text[..end]) ? end : 0;
    }

    private static int LengthAtEnd(ReadOnlySpan<char> text)
    {
        if (text is [.., '円' or '元'] || text is [.., var last] && IsSymbol(last))
            return 1;
        int start = text.LastIndexOfAny(' ', '\u00A0', '\u202F') + 1;
        return start > 0 && Spelled.Contains(text[start..]) ? text.Length - start : 0;
    }

    private static bool IsSymbol(char letter) => letter is '%' or '％' || char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;
}

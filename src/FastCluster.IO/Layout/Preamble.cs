using FastCluster.IO.Cells;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Layout;

/// <summary>
/// Counts the titles and comments above a table. A line that could be a row is skipped only if a header follows it, and the search ends at
/// the first full line, so nothing further down can make rows into titles.
/// </summary>
internal sealed class Preamble(List<TextRecord> records, int width, CellParser parser, ReadOptions options)
{
    public int Count()
    {
        if (options.Earlier is { } earlier && records.FindIndex(record => earlier.IsHeader(record.Cells)) is >= 0 and var named
            && !records.Take(named).Any(record => Fits(record) && HasValue(record)))
        {
            return named;
        }

        int plain = 0;
        while (plain < records.Count - 1 && IsNoRow(plain))
            plain++;

        int fullest = records.Where(Fits).Select(NonEmpty).DefaultIfEmpty().Max();
        int full = records.FindIndex(plain, record => Fits(record) && 2 * NonEmpty(record) > fullest && !record.StartsAsComment);
        if (full >= 0 && EndsShortOfAHeader(full))
            full++;
        if (full <= plain || options.HasHeader == false)
            return plain;

        // The header's corner may be empty, so a thin line right over the data may itself be the header.
        var guess = HeaderGuess.Of(records[full..], width, parser);
        bool isBare = !records[plain..full].Exists(record => Fits(record) && !record.StartsAsComment && HasValue(record));
        if (guess.IsHeader && (isBare || guess.IsSure))
            return full;
        return isBare && full - 1 > plain && Fits(records[full - 1]) && HeaderGuess.StandsOverValues(records[(full - 1)..], width, parser)
            ? full - 1
            : plain;
    }

    private static int NonEmpty(TextRecord record) => record.Cells.Count(cell => cell.Length > 0);

    /// <summary>Whether it has the usual number of cells, with or without a separator after the last, or one fewer as R's header has.</summary>
    private bool Fits(TextRecord record) => record.Cells.Length >= width - 1 && record.Filled <= width && (record.Cells.Length > 1 || width == 1);

    private bool HasValue(TextRecord record) => record.Cells.Any(cell => parser.KindOf(cell) is not (null or ColumnKind.Text));

    private bool EndsShortOfAHeader(int at) =>
        at + 2 < records.Count && records[at].Filled < records[at + 1].Filled
        && HeaderGuess.Of(records[(at + 1)..], width, parser) is { IsHeader: true, IsSure: true };

    /// <summary>Whether it is neither a row nor the header, whatever follows.</summary>
    private bool IsNoRow(int at)
    {
        var record = records[at];
        if (!record.StartsAsComment)
            return !Fits(record) && !IsLongHeader(at) && (!HasValue(record) || HasWordsOverValues(at));

        // A bare mark is no name, unless it heads a column of row numbers.
        bool isBareMark = record.Cells[0] is "#" or "%" or "//" && (options.Delimiter == ' ' || record.Filled == 1);
        return isBareMark || record.Cells.Length < width || record.Filled > width || records[at + 1].StartsAsComment && !HasValue(records[at + 1]);
    }

    private bool HasWordsOverValues(int at) =>
        records[at].Cells.Take(width).Where((cell, column) =>
            parser.KindOf(cell) == ColumnKind.Text && HeaderGuess.KindOf(records.Skip(at + 1), column, parser) == ColumnKind.Number).Any();

    /// <summary>More names than the rows have cells is a fault in the file, which an error will cite; it is not a title.</summary>
    private bool IsLongHeader(int at) =>
        options.Delimiter != ' ' && records[at].Filled > width && width > 1 && Fits(records[at + 1])
        && !HeaderGuess.Of(records[(at + 1)..], width, parser).IsHeader;
}

using FastCluster.IO.Cells;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Layout;

/// <summary>Whether a table's first record holds names, judged by how it differs from the records below.</summary>
/// <param name="IsHeader">The likelier answer.</param>
/// <param name="IsSure">Whether the other answer is too unlikely to mention.</param>
internal readonly record struct HeaderGuess(bool IsHeader, bool IsSure)
{
    private const int BodyRecords = 200;

    public static HeaderGuess Of(List<TextRecord> records, int width, CellParser parser)
    {
        var (first, body) = (records[0], Body(records));
        var votes = Votes.Of(first, body, width, parser);
        if (votes.Words > votes.Values || votes.Words == votes.Values && votes.Words > 1)
        {
            // One word among numbers is a slip in a row whose other words all come again below it.
            bool isSlip = votes.Words == 1 && votes.TextColumns > 0 && votes.Recurring == votes.TextColumns;
            return new(!isSlip, IsSure: !isSlip && (votes.Words > 1 && votes.Words > 2 * votes.Values || votes.Values + votes.Recurring == 0));
        }
        return votes.Values > 0 ? new NumberRow(first, body, width, parser).Judge(votes.Words) : OfWords(first, body, width, parser);
    }

    /// <summary>The plain case alone: mostly words, over columns of numbers, booleans or dates.</summary>
    public static bool StandsOverValues(List<TextRecord> records, int width, CellParser parser) =>
        records.Count > 0 && Votes.Of(records[0], Body(records), width, parser) is var votes && votes.Words > votes.Values;

    /// <summary>What most of a column's known cells are; null if there are none.</summary>
    public static ColumnKind? KindOf(IEnumerable<TextRecord> body, int column, CellParser parser)
    {
        int[] counts = new int[(int)ColumnKind.Text + 1];
        foreach (var record in body)
        {
            if (parser.KindOf(record[column]) is { } kind)
                counts[(int)kind]++;
        }

        // A tie goes to the earlier kind, and so never to text.
        return counts.Max() is > 0 and var most ? (ColumnKind)Array.IndexOf(counts, most) : null;
    }

    private static List<TextRecord> Body(List<TextRecord> records) =>
        [.. records.Skip(1).Where(record => !record.StartsAsComment).Take(BodyRecords)];

    /// <summary>
    /// With no numbers to go by, the odds of a header rest on each cell's being new to its column. A name nearly always is; a value is
    /// new about as often as the column's other values are unique (Good 1953).
    /// </summary>
    private static HeaderGuess OfWords(TextRecord first, List<TextRecord> body, int width, CellParser parser)
    {
        const double PriorOdds = 3, OddName = 0.1, LongOdds = 1000;
        double logOdds = Math.Log(PriorOdds);
        var seen = new HashSet<string>();
        for (int column = 0; column < Math.Min(width, Math.Max(first.Filled, body.Select(record => record.Filled).DefaultIfEmpty().Max())); column++)
        {
            string cell = first[column];
            if (column == 0 && cell is "" && width > 1)
                continue;

            var counts = body.CountBy(record => record[column]).ToDictionary();
            double chanceOfNew = (counts.Values.Count(count => count == 1) + 1.0) / (body.Count + 2);
            bool isYear = parser.Parse(cell, null, out double value) == CellForm.Ungrouped && NumberRow.IsYear(value);
            bool recurs = counts.ContainsKey(cell), isOdd = parser.KindOf(cell) != ColumnKind.Text && !isYear || !seen.Add(cell);
            logOdds += Math.Log(recurs ? OddName / (1 - chanceOfNew) : 1 / chanceOfNew) + (isOdd ? 2 * Math.Log(OddName) : 0);
        }
        return new(logOdds > 0, IsSure: logOdds < -Math.Log(LongOdds));
    }

    /// <param name="Words">Cells that are words, or dates, over a column of some other kind of value.</param>
    /// <param name="Values">Cells that are of their column's kind, and not text.</param>
    /// <param name="TextColumns">Columns of text.</param>
    /// <param name="Recurring">Cells that come again in their column of text.</param>
    private readonly record struct Votes(int Words, int Values, int TextColumns, int Recurring)
    {
        public static Votes Of(TextRecord first, List<TextRecord> body, int width, CellParser parser)
        {
            Votes votes = default;
            for (int column = 0; column < width; column++)
            {
                if (parser.KindOf(first[column]) is not { } own)
                    continue;

                var below = KindOf(body, column, parser) ?? own;
                bool recurs = body.Exists(record => record[column] == first[column]);
                if (below == ColumnKind.Text)
                    votes = votes with { TextColumns = votes.TextColumns + 1, Recurring = votes.Recurring + (recurs ? 1 : 0) };
                else if (own == below || own == ColumnKind.Number)
                    votes = votes with { Values = votes.Values + 1 };
                else if (!recurs || 10 * body.Count(record => record[column] == first[column]) < body.Count)
                    votes = votes with { Words = votes.Words + 1 };
            }
            return votes;
        }
    }
}

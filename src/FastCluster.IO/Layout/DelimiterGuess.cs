using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Layout;

/// <summary>Finds the separator of a text table, and splits its first lines at it.</summary>
internal sealed class DelimiterGuess(string sample, int firstLine, ReadOptions options)
{
    /// <summary>The rarer a character is in ordinary text, the earlier it stands, and ties go to the earlier.</summary>
    private const string Candidates = "\t;|, ";

    private const int RecordsScored = 20;

    private readonly CellParser parser = new(options.MissingValues);

    public static bool CanSeparate(char letter) => letter is '\t' or >= ' ' and <= '~' and not ('"' or '#');

    public static string NameOf(char delimiter) =>
        delimiter switch
        {
            ',' => "comma",
            ';' => "semicolon",
            '\t' => "tab",
            '|' => "pipe",
            ' ' => "space",
            _ => $"'{delimiter}'",
        };

    public (char Delimiter, List<TextRecord> Records) Split()
    {
        // Excel reads a first line such as sep=; as naming the separator.
        if (sample.AsSpan().TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var named, '\n' or '"', ..] && CanSeparate(named))
            return (options.Delimiter ?? named, Records(options.Delimiter ?? named)[1..]);
        if (options.Delimiter is { } given)
            return (given, Records(given));

        // A character that the sample lacks needs no trial.
        var ranked = Candidates.Where(sample.Contains).Select(Judge).OrderByDescending(reading => reading.Score).ToList();
        if (ranked is not [{ Score: > 0 } best, ..])
            return OneColumn();
        if (best.Delimiter is ',' or ' ' && MayBeOneColumn(best))
            return best.Delimiter == ',' ? SettleDecimalCommas(best) : OneColumn("A space is taken as part of a cell");

        if (ranked.Skip(1).FirstOrDefault(other => other.SplitsAll && other.Delimiter != ' ') is { } rival)
        {
            options.OnNote?.Invoke($"Cells are split at each {NameOf(best.Delimiter)}, but every line splits alike "
                + $"at a {NameOf(rival.Delimiter)} too; for that, pass --delimiter {NameOf(rival.Delimiter)}.");
        }
        return (best.Delimiter, best.Records);
    }

    private List<TextRecord> Records(char delimiter) => [.. TextRecord.Split(sample, delimiter, firstLine: firstLine).Take(TextLayout.SampleRecords)];

    private (char, List<TextRecord>) OneColumn(string? guess = null)
    {
        if (guess is not null)
            options.OnNote?.Invoke($"{guess}, so there is one column; if spaces separate columns, pass --delimiter space.");
        return (Candidates[0], Records(Candidates[0]));
    }

    /// <summary>A separator is likelier the more lines it splits alike, the more numbers come out, and if a header comes out.</summary>
    private Reading Judge(char delimiter)
    {
        var all = Records(delimiter);
        var records = all.FindAll(record => !record.StartsAsComment) is [_, ..] plain ? plain : all;
        int width = TextLayout.UsualWidth(records);
        if (width < 2)
            return new(delimiter, all, 0, false);

        var alike = records.FindAll(record => record.Cells.Length == width || record.Filled == width);
        double numeric = records.TakeLast(RecordsScored).SelectMany(record => record.Cells)
            .Average(cell => parser.Parse(cell, null, out _) == CellForm.Word ? 0.0 : 1);
        double score = (double)alike.Count / records.Count + numeric / 2;

        // Words are full of spaces.
        if (delimiter == ' ' && numeric <= 0.3)
            return new(delimiter, all, score - 0.9, false);

        bool splitsAll = alike.Count == records.Count;
        bool hasHeader = width <= Limits.Columns && HeaderGuess.StandsOverValues(alike.Take(RecordsScored).ToList(), width, parser);
        return new(delimiter, all, score + (splitsAll ? 0.5 : 0) + (hasHeader ? 0.5 : 0) - (delimiter == ' ' ? 0.1 : 0), splitsAll);
    }

    /// <summary>A name that does not split, over lines such as 1,5 or 12 % that are each one value.</summary>
    private bool MayBeOneColumn(Reading reading) =>
        reading.Records is [{ Cells: [var name], StartsAsComment: false }, _, ..]
        && parser.KindOf(name) == ColumnKind.Text
        && reading.Records.Skip(1).All(record => parser.KindOf(string.Join(reading.Delimiter, record.Cells)) != ColumnKind.Text);

    private (char, List<TextRecord>) SettleDecimalCommas(Reading reading) =>
        options.DecimalMark is not null
            ? (';', Records(';'))
            : throw new InvalidInputException(
                $"Line {reading.Records.First(record => record.Cells.Length > 1).Line} may be one number with a comma in it, or two numbers. "
                + "Settle it with --decimal comma, --decimal point or --delimiter comma.");

    private sealed record Reading(char Delimiter, List<TextRecord> Records, double Score, bool SplitsAll);
}

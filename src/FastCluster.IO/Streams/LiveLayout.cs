using FastCluster.IO.Cells;
using FastCluster.IO.Files;
using FastCluster.IO.Layout;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Streams;

/// <summary>What the first lines of a stream say about the rest.</summary>
/// <param name="Delimiter">The separator.</param>
/// <param name="Layout">Where the rows start, and their columns.</param>
/// <param name="Used">The places of the columns to cluster on.</param>
/// <param name="TimePlace">That of the times, or −1.</param>
/// <param name="Marks">The decimal mark at each place; null if the first lines show none.</param>
internal sealed record LiveLayout(char Delimiter, TextLayout Layout, int[] Used, int TimePlace, char?[] Marks)
{
    /// <summary>Null if the lines hold no row yet.</summary>
    public static LiveLayout? Detect(IEnumerable<string> lines, int firstLine, string? timeColumn, ReadOptions options)
    {
        var notes = new List<string>();
        var holding = options with { OnNote = notes.Add };
        var (delimiter, records) = new DelimiterGuess(string.Join('\n', lines), firstLine, holding).Split();
        if (records.TrueForAll(record => record.Filled == 0 || record.StartsAsComment && records.Count == 1))
            return null;
        var layout = TextLayout.Detect(records, holding with { Delimiter = delimiter });
        var body = records.FindAll(record =>
            record.Line >= layout.FirstDataLine && !record.StartsAsComment && record.Cells.Length >= layout.Names.Length
        );
        if (body is [])
            return null;

        options.Note(notes);
        var parser = new CellParser(options.MissingValues);
        var table = new Table("text", body.Count, [.. layout.Names.Select((name, place) => StandIn(name, place, body, parser))]);
        var time = timeColumn is null ? null : ColumnList.ParseOne(table, timeColumn);
        if (time is not null && HeaderGuess.KindOf(body, time.Place!.Value, parser) is ColumnKind.Text or ColumnKind.Boolean)
            throw new InvalidInputException($"Column {Quote.Of(time.Name)} holds no numbers or dates, so it cannot give the times.");
        int[] used = [.. new ColumnChoice(table, options).Select(time).Select(column => column.RequireNumeric().Place!.Value)];
        if (used is [])
            throw new InvalidInputException("No column is left to cluster on.");

        var marks = MarksOf(body, layout.Names.Length, delimiter, parser);
        if (options.DecimalMark is null && Array.FindIndex(used, place => marks[place].IsInDoubt) is >= 0 and var doubtful)
        {
            throw new InvalidInputException(
                $"In column {Quote.Of(layout.Names[used[doubtful]])}, 1,250 could be over a thousand or not. Pass --decimal point or comma.");
        }
        char? usual = delimiter == ',' ? '.' : null;
        return new(delimiter, layout, used, time?.Place ?? -1, [.. marks.Select(choice => options.DecimalMark ?? choice.Mark ?? usual)]);
    }

    private static MarkChoice[] MarksOf(List<TextRecord> body, int width, char delimiter, CellParser parser)
    {
        var forms = new CellForm[width];
        foreach (var record in body)
        {
            for (int place = 0; place < width; place++)
                forms[place] |= parser.Parse(record[place], null, out _) & CellForm.Number;
        }
        var marks = new DecimalMarks(forms, delimiter);
        return [.. forms.Select(form => marks.For(form, remembered: null))];
    }

    /// <summary>
    /// A column of the kind that most cells have, so that a bad line decides nothing. One that is empty so far is taken for numbers.
    /// </summary>
    private static Column StandIn(string name, int place, List<TextRecord> body, CellParser parser)
    {
        if (HeaderGuess.KindOf(body, place, parser) is not (null or ColumnKind.Number))
            return new TextColumn(name, new int[body.Count], [body[0][place]]) { Place = place };
        double ValueOf(TextRecord record) => parser.Parse(record[place], null, out double value).HasAny(CellForm.Number) ? value : 0.5;
        return new NumberColumn<double>(name, [.. body.Select(ValueOf)]) { Place = place };
    }
}

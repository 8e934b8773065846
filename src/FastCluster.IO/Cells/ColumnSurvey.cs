using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Cells;

/// <summary>A second look at a column that is not plain numbers, to tell text, booleans, dates, a mixture and a mistake apart.</summary>
internal sealed class ColumnSurvey(ICellGrid grid, int place, CellParser parser, MarkChoice mark, ReadOptions options, bool keepsText)
{
    /// <summary>So few distinct whole numbers may be codes, like 0, 1, 2 beside 3+. So many distinct words are no slip.</summary>
    private const int MostCodes = 20, FewestWords = 5;

    private readonly TextColumnBuilder? text = keepsText ? new(grid.RowCount) : null;
    private readonly Declaration? declared = grid.DeclarationOf(place);
    private readonly HashSet<string> units = [];
    private int numbers, words, firstWord = -1, firstDoubtful = -1;

    public string? UnitNote =>
        units.Count < 2
            ? null
            : $"Column {Quote.Of(Name)} mixes {string.Join(" and ", units.Take(3).Select(unit => unit is "" ? "bare numbers" : unit))}. "
                + "Its numbers are taken as they stand; --ignore leaves it out.";

    private string Name => grid.Names[place];

    public void Add(int row, ReadOnlySpan<char> cell)
    {
        var form = parser.Parse(cell, mark.Mark, out double value);
        if (form == CellForm.Missing && !IsDeclared(cell))
            return;

        text?.Set(row, cell);
        if (form == CellForm.Word && words++ == 0)
            firstWord = row;
        if (!form.HasAny(CellForm.Number))
            return;

        numbers++;
        if (firstDoubtful < 0 && form.HasAny(CellForm.MaybeComma | CellForm.MaybePoint))
            firstDoubtful = row;
        if (value != 0)
            units.GetAlternateLookup<ReadOnlySpan<char>>().Add(form.HasAny(CellForm.Unit) ? NumberText.UnitOf(cell) : []);
    }

    /// <summary>Null if the column is numbers after all.</summary>
    public Column? BuildUnlessNumeric()
    {
        if (text?.Build(Name, place) is not { } cells)
            return null;
        if (declared is { Kind: ColumnKind.Text })
            return cells;

        if (words > 0 && declared is null && AsBooleans(cells) is { } booleans)
            return booleans;
        if (words > numbers && declared is not { Kind: ColumnKind.Number })
            return MomentColumn.TryCreate(cells, PlaceOf, options) ?? (Column)cells;

        // The label of a totals row may stand under years or IDs. It is then missing, and the row gets a warning.
        if (words == 1 && !mark.IsInDoubt && firstWord == grid.RowCount - 1 && TotalsRow.IsLabel(cells.TextAt(firstWord)!))
            return null;

        return new TextColumn(Name, cells.Codes, cells.Categories)
        {
            Place = place,
            Fault = new(() => words > 0 ? StrayWord(cells) : DoubtfulMark(cells)),
            IsMixture = words > 0 && declared is null && IsMixture(cells.Categories),
        };
    }

    private static bool IsMixture(IReadOnlyList<string> categories)
    {
        int distinctWords = categories.Count(category => !NumberText.IsNumber(category));
        return distinctWords >= FewestWords
            || categories.Count - distinctWords <= MostCodes
                && categories.All(category => !NumberText.Parse(category, null, out double value).HasAny(CellForm.Number) || double.IsInteger(value));
    }

    private bool IsDeclared(ReadOnlySpan<char> cell) =>
        declared is not null && declared.Categories.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out string? category)
        && !options.MissingValues.Contains(category);

    private NumberColumn<double>? AsBooleans(TextColumn cells)
    {
        var valueOfCode = new List<double>();
        foreach (string category in cells.Categories)
        {
            var form = parser.Parse(category, null, out double value);
            if (BooleanText.Parse(category) is { } truth)
                value = truth ? 1 : 0;
            else if (form != CellForm.Dash && value is not (0 or 1))
                return null;
            valueOfCode.Add(value);
        }
        double[] values = Array.ConvertAll(cells.Codes, code => code < 0 ? double.NaN : valueOfCode[code]);
        return new(Name, values) { Kind = ColumnKind.Boolean, Place = place };
    }

    private string PlaceOf(int row) => $"Line {grid.LineOf(row)}, column {Quote.Of(Name)}";

    private string StrayWord(TextColumn cells) =>
        $"{PlaceOf(firstWord)}: {Quote.Of(cells.TextAt(firstWord))} is not a number, unlike {numbers:N0} other cells there. "
        + "Correct it, list it under --na if it means missing, or leave the column out with --ignore."
        + (firstWord == 0 && declared is null ? $" If that line is the header, pass --skip-lines {grid.LineOf(0) - 1} --header yes." : "")
        + (firstWord == grid.RowCount - 1 && declared is null ? " If that line is a footer, pass --skip-last 1." : "");

    private string DoubtfulMark(TextColumn cells) =>
        $"{PlaceOf(firstDoubtful)}: {Quote.Of(cells.TextAt(firstDoubtful))} may have a decimal mark or a thousands separator. "
        + "Settle it with --decimal point or --decimal comma.";
}

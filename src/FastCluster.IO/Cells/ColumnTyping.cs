using FastCluster.Data;
using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Cells;

/// <summary>Parses a grid's cells, and decides each column's type and decimal mark from all of them.</summary>
internal sealed class ColumnTyping
{
    private const CellForm PointForms = CellForm.Point | CellForm.MaybePoint, CommaForms = CellForm.Comma | CellForm.MaybeComma;

    private readonly ICellGrid grid;
    private readonly ReadOptions options;
    private readonly CellParser parser;
    private readonly PinnedArena memory = new();
    private readonly Columns<double> values;
    private readonly CellForm[] forms;
    private readonly MarkChoice[] marks;

    private ColumnTyping(ICellGrid grid, ReadOptions options)
    {
        (this.grid, this.options, parser) = (grid, options, new CellParser(options.MissingValues));
        Limits.CheckFits(grid.RowCount, grid.Names.Count);
        values = memory.RentColumns<double>(grid.RowCount, grid.Names.Count);
        forms = new CellForm[values.Count];
        Array.Fill(marks = new MarkChoice[values.Count], new(options.DecimalMark));
    }

    public static Table Read(string format, ICellGrid grid, ReadOptions options, char? delimiter = null)
    {
        var typing = new ColumnTyping(grid, options);
        typing.ParseNumbers(_ => true);
        if (options.DecimalMark is null)
            typing.SettleMarks(delimiter);

        var columns = typing.BuildColumns();
        int Showing(char mark) => columns.Count(column => (column as ParsedColumn)?.DecimalMark == mark);
        var table = new Table(format, grid.RowCount, columns)
        {
            Origin = grid,
            Delimiter = delimiter,
            DecimalMark = Showing(',') > Showing('.') ? ',' : '.',
        };
        return table with { Warnings = TotalsRow.Find(table, grid) is { } warning ? [warning] : [] };
    }

    private void ParseNumbers(Func<int, bool> wanted)
    {
        bool[] parsed = [.. Enumerable.Range(0, values.Count).Select(wanted)];
        if (!parsed.Contains(true))
            return;

        void Parse(int row, int column, ReadOnlySpan<char> cell)
        {
            if (!parsed[column])
                return;
            var form = parser.Parse(cell, marks[column].Mark, out values[row, column]);
            if ((forms[column] & form) == form)
                return;
            lock (forms)
                forms[column] |= form;
        }
        grid.Visit(Parse, inOrder: false);
    }

    /// <summary>Reads again the columns that show the other mark too; a cell that does not fit the chosen one becomes a word.</summary>
    private void SettleMarks(char? delimiter)
    {
        var evidence = new DecimalMarks(forms, delimiter);
        for (int column = 0; column < marks.Length; column++)
            marks[column] = evidence.For(forms[column], options.Earlier?.Of(grid.Names[column])?.DecimalMark);
        ParseNumbers(column => marks[column].Mark is { } mark && forms[column].HasAny(mark == '.' ? CommaForms : PointForms));
    }

    private Column[] BuildColumns()
    {
        var surveys = new ColumnSurvey?[forms.Length];
        for (int column = 0; column < surveys.Length; column++)
        {
            bool keepsText = forms[column].HasAny(CellForm.Word) || marks[column].IsInDoubt || grid.DeclarationOf(column)?.Kind == ColumnKind.Text;
            if (keepsText || forms[column].HasAny(CellForm.Unit))
                surveys[column] = new ColumnSurvey(grid, column, parser, marks[column], options, keepsText);
        }
        if (surveys.Any(survey => survey is not null))
            grid.Visit((row, column, cell) => surveys[column]?.Add(row, cell), inOrder: true);

        return [.. surveys.Select((survey, column) => survey?.BuildUnlessNumeric() ?? Numeric(column, survey))];
    }

    private ParsedColumn Numeric(int column, ColumnSurvey? survey) =>
        new(grid.Names[column], memory, values, column)
        {
            Place = column,
            DecimalMark = forms[column].HasAny(PointForms | CommaForms) ? marks[column].Mark : null,
            Notes = [.. new[] { marks[column].IsGuess ? MarkNote(column) : null, survey?.UnitNote }.OfType<string>()],
        };

    private string MarkNote(int column)
    {
        bool isPoint = marks[column].Mark == '.';
        var (written, mark) = forms[column].HasAny(CellForm.MaybeComma) ? ("1,250", ',') : ("1.250", '.');
        string reading = mark == marks[column].Mark ? $"as having a decimal {(isPoint ? "point" : "comma")}" : "as having a thousands separator";
        return $"Numbers like {written} are read {reading}; if that is wrong, pass --decimal {(isPoint ? "comma" : "point")}.";
    }
}

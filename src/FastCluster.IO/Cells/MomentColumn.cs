using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Cells;

/// <summary>Dates or times in text. Most are left out, so they become numbers only when a number is asked for.</summary>
internal sealed class MomentColumn : NumericColumn
{
    private const int SampleCells = 1000;

    /// <summary>A few other cells are mistakes among dates; more make the column text.</summary>
    private const double LeastShare = 0.9;

    private readonly TextColumn cells;
    private readonly Lazy<(double[] ValueOfCode, DateOrder? Order, string? Problem)> read;

    private MomentColumn(TextColumn cells, ColumnKind kind, Func<int, string> placeOf, ReadOptions options)
        : base(cells.Name)
    {
        (this.cells, Kind, Place) = (cells, kind, cells.Place);
        read = new(() => Read(placeOf, options));
        Fault = new(() => read.Value.Problem);
    }

    public override Type ValueType => typeof(double);

    /// <summary>Null if no cell could be read in two ways.</summary>
    public DateOrder? Order => read.Value.Order;

    public override double this[int row] => cells.Codes[row] is >= 0 and var code ? read.Value.ValueOfCode[code] : double.NaN;

    public static MomentColumn? TryCreate(TextColumn cells, Func<int, string> placeOf, ReadOptions options)
    {
        int[] known = Array.FindAll(cells.Codes, code => code >= 0);
        int step = known.Length / SampleCells + 1;
        string[] sample = [.. known.Where((_, at) => at % step == 0).Select(code => cells.Categories[code]).Where(cell => !IsDash(cell))];
        ColumnKind[] kinds = [.. sample.Select(cell => MomentText.Parse(cell)?.Kind).OfType<ColumnKind>()];
        if (kinds is [] || kinds.Length < Math.Max(Math.Floor(LeastShare * sample.Length), sample.Length / 2 + 1))
            return null;

        var kind = kinds.Contains(ColumnKind.Timestamp) ? ColumnKind.Timestamp : kinds.Contains(ColumnKind.Date) ? ColumnKind.Date : ColumnKind.Time;
        return new(cells, kind, placeOf, options);
    }

    public override bool IsMissing(int row) => TextAt(row) is null;

    public override string? TextAt(int row) => cells.TextAt(row) is { } cell && !IsDash(cell) ? cell : null;

    private static bool IsDash(string cell) => cell.Length <= 2 && NumberText.Parse(cell, null, out _) == CellForm.Dash;

    private (double[] ValueOfCode, DateOrder? Order, string? Problem) Read(Func<int, string> placeOf, ReadOptions options)
    {
        Moment?[] moments = [.. cells.Categories.Select(MomentText.Parse)];
        string About(int code) => $"{placeOf(Array.IndexOf(cells.Codes, code))}: {Quote.Of(cells.Categories[code])}";

        // The first date that can be read in only one way speaks for the column.
        var telling = Array.Find(moments, moment => moment is { } both && double.IsNaN(both.DayFirst + both.MonthFirst));
        var order = options.DateOrder
            ?? (telling is { } only ? double.IsNaN(only.DayFirst) ? DateOrder.MonthFirst : DateOrder.DayFirst : options.Earlier?.Of(Name)?.DateOrder);
        double[] values = Array.ConvertAll(moments, moment =>
            moment is { } known && known.Kind == ColumnKind.Time == (Kind == ColumnKind.Time)
                ? known.In(order ?? DateOrder.DayFirst) / Kind.SecondsInUnit()
                : double.NaN);

        int stray = Enumerable.Range(0, values.Length).FirstOrDefault(code => double.IsNaN(values[code]) && !IsDash(cells.Categories[code]), -1);
        int ambiguous = order is null ? Array.FindIndex(moments, moment => moment is { } both && both.DayFirst != both.MonthFirst) : -1;
        string? problem = null;
        if (stray >= 0 && moments[stray] is { Kind: not ColumnKind.Time } && Kind != ColumnKind.Time)
            problem = $"{About(stray)} is no date with the {(order == DateOrder.DayFirst ? "day" : "month")} first. Correct it, or check --dates.";
        else if (stray >= 0)
            problem = $"{About(stray)} is not a {Kind.InWords()} like the other cells there. Correct it, or list it under --na if it means missing.";
        else if (ambiguous >= 0)
            problem = $"{About(ambiguous)} is ambiguous: the day or the month may be first. Settle it with --dates day-first or --dates month-first.";
        return (values, order, problem);
    }
}

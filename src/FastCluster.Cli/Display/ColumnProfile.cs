using System.Text.Json.Nodes;
using FastCluster.IO.Cells;
using FastCluster.IO.Tables;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Cli.Display;

/// <summary>What <c>inspect</c> shows of one column.</summary>
internal sealed record ColumnProfile(Column Column, int Rows, ColumnSummary Summary, string? Problem)
{
    /// <summary>Null for a column that was not read.</summary>
    public int? Missing => Column is UnreadColumn ? null : Rows - Summary.Known;

    private int? Distinct => (Column as TextColumn)?.Categories.Count;

    private bool HasRange => Column is NumericColumn && Summary.Known > 0 && Column.Problem is null;

    public static ColumnProfile Of(Column column, int rows)
    {
        if (column is not NumericColumn { Problem: null })
            return new(column, rows, new(Enumerable.Range(0, rows).Count(row => !column.IsMissing(row)), 0, 0, 0, 0), column.Problem);

        double[] values = new double[rows];
        column.CopyTo<double>(values);
        int infinite = Array.FindIndex(values, double.IsInfinity);
        values = infinite < 0 ? values : [.. values.Select(value => double.IsFinite(value) ? value : double.NaN)];
        var summary = ColumnSummaries.Of(Dataset.FromRows<double>(values, 1))[0];
        return new(column, rows, summary, infinite < 0 ? null : $"Column '{column.Name}' is infinite in row {infinite + 1}.");
    }

    public string[] ToCells() =>
    [
        Column.Name,
        Distinct is { } count ? $"text, {count:N0} distinct" : Column.Kind.InWords(),
        Missing is { } missing ? TextSummary.Percent(missing, Rows) : "",
        .. new[] { Summary.Min, Summary.Max, Summary.Mean }.Select(Shown),
    ];

    public JsonObject ToJson() =>
        new()
        {
            ["name"] = Column.Name,
            ["type"] = Column.Kind switch
            {
                ColumnKind.Number => "numeric",
                ColumnKind.Timestamp => "date",
                var kind => kind.InWords(),
            },
            ["missing"] = Missing,
            ["min"] = HasRange ? Summary.Min : null,
            ["max"] = HasRange ? Summary.Max : null,
            ["mean"] = HasRange ? Summary.Mean : null,
            ["distinct"] = Distinct,
            ["problem"] = Problem,
            ["unit"] = Column.Kind.IsTemporal() ? Column.Kind.Unit() : null,
        };

    private string Shown(double value)
    {
        if (!HasRange)
            return "";
        return Column.Kind.IsTemporal()
            ? MomentText.Format(Column.Kind, (Int128)(value * Column.Kind.SecondsInUnit()) * 1_000_000_000)
            : $"{value:G6}";
    }
}

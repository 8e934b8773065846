using System.Globalization;
using System.Numerics;
using FastCluster.IO.Clouds;

namespace FastCluster.IO.Tables;

/// <summary>Applies the user's spellings of a missing value to a binary file.</summary>
internal static class MissingMarkers
{
    public static double[] NumbersIn(ReadOptions options) =>
        [.. options.MissingValues.Select(text => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)];

    public static Table Apply(Table table, ReadOptions options)
    {
        double[] markers = NumbersIn(options);
        Column Mark(Column column)
        {
            var marked = column switch
            {
                TextColumn text when text.Categories.Intersect(options.MissingValues).Any() => text.Without(options.MissingValues),
                NumericColumn { Kind: ColumnKind.Number } numbers when !CloudColors.PackedNames.Contains(column.Name) => numbers.ValueType
                == typeof(float)
                    ? Without<float>(numbers, markers, table.RowCount)
                    : Without<double>(numbers, markers, table.RowCount),
                _ => column,
            };
            marked.Unmarked = marked == column ? null : column;
            return marked;
        }
        return markers is [] ? table : table with { Columns = [.. table.Columns.Select(Mark)] };
    }

    private static Column Without<T>(NumericColumn column, double[] markers, int rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] values = new T[rows], sought = [.. markers.Where(marker => !double.IsNaN(marker)).Select(T.CreateTruncating)];
        column.CopyTo<T>(values);
        bool hasAny = false;
        foreach (ref T value in values.AsSpan())
        {
            if (sought.Contains(value))
                (value, hasAny) = (T.NaN, true);
        }
        return hasAny ? new NumberColumn<T>(column.Name, values) { Place = column.Place } : column;
    }
}

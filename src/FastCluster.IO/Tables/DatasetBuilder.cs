using System.Numerics;
using System.Numerics.Tensors;
using FastCluster.Data;

namespace FastCluster.IO.Tables;

/// <summary>Turns chosen columns into a data set: of floats if the file stores floats and nothing wider, otherwise of doubles.</summary>
internal static class DatasetBuilder
{
    /// <summary>Rows that are not <paramref name="kept"/> become blank.</summary>
    public static Dataset Build(Table table, IReadOnlyList<Column> columns, bool[]? kept = null)
    {
        if (columns.Any(column => column is TextColumn))
            return Copy<double>(table, columns, kept);
        var types = columns.OfType<NumericColumn>().Select(column => NumberColumn.Describe(column.ValueType)).ToArray();
        bool areSingle = types.Any(type => type.Kind == 'f') && types.All(type => type.Size <= (type.Kind == 'f' ? 4 : 2));
        return areSingle ? ShareOrCopy<float>(table, columns, kept) : ShareOrCopy<double>(table, columns, kept);
    }

    /// <summary>The rows with a column's values as their weights, if there is one.</summary>
    public static Dataset Weigh(Dataset data, Column? weights)
    {
        if (weights is null)
            return data;
        double[] values = new double[data.RowCount];
        weights.RequireNumeric().CopyTo<double>(values);
        return data.WithWeights(values);
    }

    private static Dataset ShareOrCopy<T>(Table table, IReadOnlyList<Column> columns, bool[]? kept)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (table.Cloud is null && kept is null ? BlockColumn<T>.TryShare(columns) : null) ?? Copy<T>(table, columns, kept);

    private static Dataset<T> Copy<T>(Table table, IReadOnlyList<Column> columns, bool[]? kept)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var data = new Dataset<T>(table.RowCount, columns.Count, columns.Select(column => column.Name))
        {
            Categories = [.. columns.Select(column => (column as TextColumn)?.Categories)],
        };
        foreach (var (index, column) in columns.Index())
        {
            column.CopyTo(data.Values[index]);
            foreach (int row in table.InvalidRows)
                data.Values[row, index] = T.NaN;
        }
        if (table.Cloud is not null && table.RowCount > 0)
            BlankInvalidPoints(data.Values, [.. Enumerable.Range(0, columns.Count).Where(index => CloudShape.Axes.Contains(columns[index].Name))]);
        if (kept is not null)
            data.KeepOnly(kept);
        data.Camera = data.ColumnNames is ["x", "y", "z", ..] ? table.Cloud?.Camera : null;
        return data.Seal();
    }

    /// <summary>A point with an infinite coordinate, or with none, is invalid whatever its other fields say.</summary>
    private static void BlankInvalidPoints<T>(Columns<T> points, int[] axes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (axes.Length == 0 || axes.Length == points.Count && !axes.Any(axis => TensorPrimitives.IsInfinityAny<T>(points[axis])))
            return;
        for (int row = 0; row < points.Rows; row++)
        {
            bool infinite = false,
                known = false;
            foreach (int axis in axes)
                (infinite, known) = (infinite | T.IsInfinity(points[row, axis]), known | !T.IsNaN(points[row, axis]));
            for (int column = 0; (infinite || !known) && column < points.Count; column++)
                points[row, column] = T.NaN;
        }
    }
}

using System.Text.RegularExpressions;
using FastCluster.IO.Binary;
using FastCluster.IO.Images;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>A table's columns under the names and in the types that PCL and Open3D look for.</summary>
/// <param name="Fields">All but the colour that is to be shown.</param>
/// <param name="Colors">That colour: the clusters' if the table is labelled, and otherwise its own, if it has any.</param>
internal sealed partial record CloudFields(List<(string Name, NumericColumn Column)> Fields, int[]? Colors)
{
    public static readonly string[] PcdNormals = ["normal_x", "normal_y", "normal_z"], PlyNormals = ["nx", "ny", "nz"];

    /// <summary>Doubles become floats if none moves by more than this share of the cloud's size.</summary>
    private const double MaxLoss = 2e-6;

    public static NumericColumn[] AxesOf(Table table, string format) =>
        Array.ConvertAll(CloudShape.Axes, axis =>
            (
                ColumnList.ByName(table, axis)
                ?? throw new InvalidInputException($"A {format} file needs x, y and z, and there is no column '{axis}'.")
            ).RequireNumeric()
        );

    /// <param name="table">The cloud. If it is labelled, its own colour is kept under names that start with original_.</param>
    /// <param name="format">The format's name.</param>
    /// <param name="normalNames">What the format calls normals.</param>
    /// <param name="holds">Whether it has a type.</param>
    /// <returns>Each piece with its fields.</returns>
    public static IEnumerable<(Table Piece, CloudFields Fields)> Of(PiecewiseTable table, string format, string[] normalNames, Func<Type, bool> holds)
    {
        bool narrowsAxes = FloatsHold(table, format);
        return table.Pieces.Select(piece => (piece, Of(piece, format, narrowsAxes, normalNames, holds)));
    }

    private static CloudFields Of(Table table, string format, bool narrowsAxes, string[] normalNames, Func<Type, bool> holds)
    {
        var (axes, colors) = (AxesOf(table, format), CloudColors.ColumnsOf(table));
        var normals = new[] { PcdNormals, PlyNormals }
            .Select(names => names.Select(name => ColumnList.ByName(table, name)).OfType<NumericColumn>().ToArray())
            .FirstOrDefault(found => found.Length == normalNames.Length, []);
        if (!narrowsAxes)
        {
            table.OnNote?.Invoke(
                $"The {format} file has coordinates of 8 bytes, since floats would move them. PCL's tools{(format == "PCD" ? " and Open3D" : "")} cannot read those; "
                    + "LAS holds them exactly."
            );
        }

        var taken = new HashSet<string>();
        (string, NumericColumn) FieldOf(NumericColumn column)
        {
            (int axis, int normal) = (Array.IndexOf(axes, column), Array.IndexOf(normals, column));
            bool isDisplaced = table.Labels is not null && CloudColors.Channels.Concat(CloudColors.PackedNames).Contains(column.Name);
            string name =
                axis >= 0 ? CloudShape.Axes[axis]
                : normal >= 0 ? normalNames[normal]
                : (isDisplaced ? "original_" : "") + NotInName().Replace(column.Name is "" ? "unnamed" : column.Name, "_");
            var typed =
                axis >= 0 && narrowsAxes || normal >= 0 ? Records.As<float>(column, table.RowCount)
                : axis < 0 && holds(column.ValueType) ? column
                : Records.As<double>(column, table.RowCount);
            return (Table.UniqueName(name, taken), typed);
        }
        return new(
            [.. Records.NumericColumns(table, format).Except(table.Labels is null ? colors : []).Select(FieldOf)],
            table.Labels is { } labels ? Array.ConvertAll(labels, Palette.Of) : CloudColors.Packed(table)
        );
    }

    private static bool FloatsHold(PiecewiseTable table, string format)
    {
        (double Min, double Max)[] bounds = [.. CloudShape.Axes.Select(_ => (double.PositiveInfinity, double.NegativeInfinity))];
        double loss = 0;
        foreach (var piece in table.Pieces)
        {
            var wide = AxesOf(piece, format).Index().Where(axis => axis.Item.ValueType != typeof(float)).ToList();
            if (wide is [])
                return true;
            foreach (var (axis, column) in wide)
            {
                ref var own = ref bounds[axis];
                for (int row = 0; row < piece.RowCount; row++)
                {
                    if (column[row] is var value && double.IsFinite(value))
                        (own, loss) = ((Math.Min(own.Min, value), Math.Max(own.Max, value)), Math.Max(loss, Math.Abs((float)value - value)));
                }
            }
        }
        return loss <= MaxLoss * Math.Max(bounds.Max(own => own.Max - own.Min), 0);
    }

    [GeneratedRegex("[^!-~]")]
    private static partial Regex NotInName();
}

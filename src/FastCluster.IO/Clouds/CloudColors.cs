using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>A cloud's colour, whether it is packed in one field or spread over three.</summary>
internal static class CloudColors
{
    public static readonly string[] Channels = ["red", "green", "blue"], PackedNames = ["rgb", "rgba"];

    public static byte Channel(int packed, int channel) => (byte)(packed >> 16 - 8 * channel);

    /// <summary>The one or three columns that hold it; none if it has no colour.</summary>
    public static NumericColumn[] ColumnsOf(Table table) =>
        PackedNames.Select(table.Find).OfType<NumericColumn>().FirstOrDefault() is { } packed ? [packed]
        : Channels.Select(name => ColumnList.ByName(table, name) ?? ColumnList.ByName(table, name[..1])).OfType<NumericColumn>().ToArray()
            is [_, _, _] spread
            ? spread
        : [];

    /// <summary>Each point's colour in eight bits a channel; null if it has none.</summary>
    public static int[]? Packed(Table table)
    {
        if (Shares(table) is not { } share)
            return null;
        int Level(int row, int channel) => byte.CreateSaturating(Math.Round(share(row, channel) * byte.MaxValue));
        return [.. Enumerable.Range(0, table.RowCount).Select(row => Level(row, 0) << 16 | Level(row, 1) << 8 | Level(row, 2))];
    }

    /// <summary>Three columns to cluster on, each running from 0 to <paramref name="weight"/>.</summary>
    public static IEnumerable<Column> Weighted(Table table, double weight)
    {
        var share = Shares(table) ?? throw new InvalidInputException("It has no colour: no field rgb or rgba, nor red, green and blue.");
        var rows = Enumerable.Range(0, table.RowCount);
        return Channels.Select(
            (name, channel) => new NumberColumn<float>($"weighted_{name}", [.. rows.Select(row => (float)(share(row, channel) * weight))])
        );
    }

    /// <summary>Gives a row's channel from 0 to 1. A colour is never missing, whatever number stands for that elsewhere.</summary>
    private static Func<int, int, double>? Shares(Table table)
    {
        var columns = ColumnsOf(table.Unmarked());
        if (columns is [var packed])
            return (row, channel) => Channel(BitsOf(packed, row), channel) / (double)byte.MaxValue;
        if (columns is [])
            return null;
        double highest = columns.Max(column => Enumerable.Range(0, table.RowCount).Select(row => column[row]).DefaultIfEmpty().Max());
        double full =
            highest > byte.MaxValue ? ushort.MaxValue
            : highest > 1 || columns[0].ValueType == typeof(byte) ? byte.MaxValue
            : 1;
        return (row, channel) => columns[channel][row] / full;
    }

    /// <summary>A packed colour that is stored as a float is only its bits.</summary>
    private static int BitsOf(NumericColumn packed, int row) =>
        packed.ValueType == typeof(float) && !double.IsInteger(packed[row])
            ? BitConverter.SingleToInt32Bits((float)packed[row])
            : (int)(long)packed[row];
}

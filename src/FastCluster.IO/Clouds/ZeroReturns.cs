using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>Many scanners write a beam that met nothing as a point at their own place.</summary>
internal static class ZeroReturns
{
    private const int LeastPile = 3;

    public static Table Mark(Table table, ReadOptions options)
    {
        if (options.KeepInvalid || table.Cloud is null or { Camera: not null })
            return table;
        if (CloudShape.Axes.Select(axis => ColumnList.ByName(table, axis)).ToArray() is not [NumericColumn x, NumericColumn y, NumericColumn z])
            return table;

        var zeros = new List<int>();
        for (int row = 0; row < table.RowCount; row++)
        {
            if (x[row] == 0 && y[row] == 0 && z[row] == 0)
                zeros.Add(row);
        }
        if (zeros.Count < LeastPile || zeros.Count == table.RowCount)
            return table;
        options.OnNote?.Invoke(
            $"{zeros.Count:N0} points at exactly (0, 0, 0) are taken as missed beams, and are blank. To cluster them, give --keep-invalid."
        );
        return table with { InvalidRows = zeros };
    }
}

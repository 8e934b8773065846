using FastCluster.IO.Tables;

namespace FastCluster.IO.Clouds;

/// <summary>Many scanners write a beam that met nothing as a point at their own place.</summary>
internal static class ZeroReturns
{
    private const int LeastPile = 3;
    private const string Note = "at exactly (0, 0, 0) are taken as missed beams, and are blank. To cluster them, give --keep-invalid.";

    /// <summary>For a whole file.</summary>
    public static Table Mark(Table table, ReadOptions options)
    {
        var zeros = In(table, options);
        if (!ArePile(zeros.Count, table.RowCount))
            return table;
        options.OnNote?.Invoke($"{zeros.Count:N0} points {Note}");
        return table with { InvalidRows = zeros };
    }

    /// <summary>Reads only as many of a file's pieces as it takes to be sure.</summary>
    public static bool AreAmong(IEnumerable<Table> pieces, ReadOptions options)
    {
        (long zeros, long rows) = (0, 0);
        if (!pieces.Any(piece => ArePile(zeros += In(piece, options).Count, rows += piece.RowCount)))
            return false;
        options.OnNote?.Invoke($"Points {Note}");
        return true;
    }

    /// <summary>The rows that could be missed beams.</summary>
    public static List<int> In(Table table, ReadOptions options)
    {
        var zeros = new List<int>();
        if (options.KeepInvalid || table.Cloud is null or { Camera: not null })
            return zeros;
        if (CloudShape.Axes.Select(axis => ColumnList.ByName(table, axis)).ToArray() is not [NumericColumn x, NumericColumn y, NumericColumn z])
            return zeros;

        for (int row = 0; row < table.RowCount; row++)
        {
            if (x[row] == 0 && y[row] == 0 && z[row] == 0)
                zeros.Add(row);
        }
        return zeros;
    }

    private static bool ArePile(long zeros, long rows) => zeros >= LeastPile && zeros < rows;
}

using FastCluster.IO.Files;
using FastCluster.IO.Tables;

namespace FastCluster.IO.Streams;

/// <summary>A binary file as a stream, read a piece at a time.</summary>
internal static class FileRows
{
    private static readonly string[] Extensions =
    [
        ".npy",
        ".parquet",
        ".arrow",
        ".arrows",
        ".feather",
        ".ipc",
        ".las",
        ".laz",
        ".pcd",
        ".ply",
        ".bin",
        ".xlsx",
        ".xlsm",
        ".xlsb",
        ".arff",
    ];

    public static PieceLimits Pieces { get; } = new(1 << 20, long.MaxValue);

    public static bool Takes(string path) => Extensions.Contains(Source.ExtensionOf(path));

    public static RowStream Open(FilePieces pieces, string? timeColumn)
    {
        var first = pieces.First();
        var chosen = new ColumnChoice(first, pieces.Options).Choose(timeColumn is null ? null : ColumnList.ParseOne(first, timeColumn));
        return new(chosen.Data.ColumnNames, "Row", Read(pieces, chosen, timeColumn));
    }

    private static IEnumerable<StreamRow> Read(FilePieces pieces, ChosenColumns chosen, string? timeColumn)
    {
        var (values, place) = (new double[chosen.Data.ColumnCount], 0L);
        foreach (var piece in pieces)
        {
            var data = MatchedTable.For(chosen, piece, pieces.Options);
            var times = timeColumn is null ? null : ColumnList.ParseOne(piece, timeColumn).RequireNumeric();
            double unit = times is not null && times.Kind.IsTemporal() ? times.Kind.SecondsInUnit() : 1;
            for (int row = 0; row < data.RowCount; row++)
            {
                for (int column = 0; column < values.Length; column++)
                    values[column] = data[row, column];
                yield return new(++place, values, times?[row] * unit ?? double.NaN);
            }
        }
    }
}

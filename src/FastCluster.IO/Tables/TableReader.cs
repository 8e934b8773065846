using System.Globalization;
using FastCluster.IO.Binary;
using FastCluster.IO.Clouds;
using FastCluster.IO.Columnar;
using FastCluster.IO.Files;
using FastCluster.IO.Images;
using FastCluster.IO.Sheets;
using FastCluster.IO.Text;

namespace FastCluster.IO.Tables;

/// <summary>Finds a file's format, by its first bytes and then by its name, and puts that name in front of any error.</summary>
internal static class TableReader
{
    /// <summary>Enough to see past the comments at the top of an ARFF file.</summary>
    private const int HeadBytes = 1 << 14;

    public static Table Read(string path, ReadOptions options, CancellationToken cancellation) =>
        Read(path, () => Source.FromPath(path, cancellation), options);

    public static Table Read(string name, Func<Source> open, ReadOptions options) => Source.Reading(name, () =>
        {
            var source = open();
            var table = Read(source, options);
            source.CheckWhole();
            return table;
        });

    private static Table Read(Source source, ReadOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.SkipLines ?? 0, nameof(options.SkipLines));
        ArgumentOutOfRangeException.ThrowIfNegative(options.SkipLast, nameof(options.SkipLast));

        ReadOnlySpan<byte> head = source.Head(HeadBytes);
        if (Workbook.Recognizes(head) || source.Extension is ".xlsx" or ".xlsm" or ".xlsb")
            return Workbook.Read(source, options);
        if (options.Sheet is not null)
            throw new InvalidInputException("It is not a workbook, so it has no sheet for --sheet to name.");
        if (head.StartsWith(Npy.Magic) || source.Extension == ".npy")
            return options.Intrinsics is null ? MarkMissing(Npy.Read(source), options) : DepthImage.FromArray(Npy.Read(source), options);
        if (head.StartsWith(Png.Magic) || source.Extension == ".png")
            return DepthImage.FromPng(source, options);
        if (source.Extension is ".pgm" or ".ppm" || head.StartsWith("P5\n"u8))
            return DepthImage.FromPgm(source, options);
        if (head.StartsWith("ply\n"u8) || head.StartsWith("ply\r"u8) || source.Extension == ".ply")
            return MarkMissing(PlyReader.Read(source), options);
        if (head.StartsWith(LasReader.Magic) && head.Contains((byte)0) || source.Extension is ".las" or ".laz")
            return LasReader.Read(source);
        if (source.Extension is ".bin" or ".xyz")
            return source.Extension == ".bin" ? PlainClouds.ReadKitti(source) : PlainClouds.ReadXyz(source, options);
        if (head.StartsWith("# .PCD"u8) || source.Extension == ".pcd")
            return MarkMissing(PcdReader.Read(source), options);
        if (head.StartsWith(ParquetFile.Magic) && source.Extension is not (".csv" or ".tsv" or ".txt") || source.Extension == ".parquet")
            return MarkMissing(ArrowTable.Read("Parquet", checksPages => new ParquetFile(source, checksPages), source.Cancellation), options);
        if (IpcFile.Recognizes(head) || source.Extension is ".arrow" or ".arrows" or ".feather" or ".ipc")
            return MarkMissing(ArrowTable.Read("Arrow", _ => new IpcFile(source), source.Cancellation), options);
        if (source.Extension == ".arff" || head.IndexOf((byte)'@') >= 0 && ArffReader.Recognizes(head))
            return ArffReader.Read(source, options);
        return DelimitedReader.Read(source, options);
    }

    /// <summary>Applies the user's numeric spellings of a missing value to a binary file.</summary>
    private static Table MarkMissing(Table table, ReadOptions options)
    {
        double[] markers =
        [
            .. options.MissingValues.Select(text => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN),
        ];
        return markers.Length == 0 ? table : table with { Columns = [.. table.Columns.Select(Marked)] };

        Column Marked(Column column)
        {
            var rows = Enumerable.Range(0, table.RowCount);
            if (column is TextColumn text && text.Categories.Intersect(options.MissingValues).Any())
                return text.Without(options.MissingValues);
            if (column is NumericColumn singles && singles.ValueType == typeof(float))
            {
                float[] values = [.. rows.Select(row => (float)singles[row]).Select(value => markers.Any(marker => (float)marker == value) ? float.NaN : value)];
                return new NumberColumn<float>(column.Name, values) { Place = column.Place };
            }

            if (column is not NumericColumn { Kind: ColumnKind.Number } numbers || !rows.Any(row => markers.Contains(numbers[row])))
                return column;
            double[] doubles = [.. rows.Select(row => markers.Contains(numbers[row]) ? double.NaN : numbers[row])];
            return new NumberColumn<double>(column.Name, doubles) { Place = column.Place };
        }
    }
}

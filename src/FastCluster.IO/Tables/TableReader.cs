using FastCluster.IO.Binary;
using FastCluster.IO.Clouds;
using FastCluster.IO.Columnar;
using FastCluster.IO.Files;
using FastCluster.IO.Images;
using FastCluster.IO.Las;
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
            var (table, traits) = Read(source, options);
            source.CheckWhole();
            UnusedOptions.Note(table, traits, options);
            return ZeroReturns.Mark(table, options) with { OnNote = options.OnNote };
        });

    private static (Table Table, FileTraits Traits) Read(Source source, ReadOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.SkipLines ?? 0, nameof(options.SkipLines));
        ArgumentOutOfRangeException.ThrowIfNegative(options.SkipLast, nameof(options.SkipLast));

        ReadOnlySpan<byte> head = source.Head(HeadBytes);
        if (Workbook.Recognizes(head) || source.Extension is ".xlsx" or ".xlsm" or ".xlsb")
            return (Workbook.Read(source, options), FileTraits.Grid);
        if (options.Sheet is not null)
            throw new InvalidInputException("It is not a workbook, so it has no sheet for --sheet to name.");

        (Table, FileTraits) Binary(Table table, FileTraits traits = FileTraits.None) => (MissingMarkers.Apply(table, options), traits);
        if (head.StartsWith(Npy.Magic) || source.Extension == ".npy")
        {
            var array = Npy.Read(source, options);
            return options.Intrinsics is null || array.Cloud is not null ? Binary(array) : (DepthImage.FromArray(array, options), FileTraits.Depths);
        }
        if (head.StartsWith(Png.Magic) || source.Extension == ".png")
            return (DepthImage.FromPng(source, options), FileTraits.Depths);
        if (source.Extension is ".pgm" or ".ppm" || head.StartsWith("P5\n"u8))
            return (DepthImage.FromPgm(source, options), FileTraits.Depths);
        if (head.StartsWith("ply\n"u8) || head.StartsWith("ply\r"u8) || source.Extension == ".ply")
            return Binary(PlyReader.Read(source));
        if (head.StartsWith(LasHeader.Magic) && head.Contains((byte)0) || source.Extension is ".las" or ".laz")
            return Binary(LasReader.Read(source, options));
        if (head.StartsWith("# .PCD"u8) || source.Extension == ".pcd")
            return Binary(PcdReader.Read(source));
        if (source.Extension == ".bin" || source.Extension is "" && options.Fields is not null)
            return Binary(FloatRecords.Read(source, options), FileTraits.BareFloats);
        if (head.StartsWith(ParquetFile.Magic) && source.Extension is not (".csv" or ".tsv" or ".txt") || source.Extension == ".parquet")
            return Binary(ArrowTable.Read("Parquet", checksPages => new ParquetFile(source, checksPages), source.Cancellation));
        if (IpcFile.Recognizes(head) || source.Extension is ".arrow" or ".arrows" or ".feather" or ".ipc")
            return Binary(ArrowTable.Read("Arrow", _ => new IpcFile(source), source.Cancellation));
        if (source.Extension == ".arff" || head.IndexOf((byte)'@') >= 0 && ArffReader.Recognizes(head))
            return (ArffReader.Read(source, options), FileTraits.None);
        var text = TextClouds.Recognizes(source, head) ? TextClouds.Read(source, options) : DelimitedReader.Read(source, options);
        return (text, FileTraits.Grid | FileTraits.Delimited);
    }
}

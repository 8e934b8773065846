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

    /// <summary>The memory that reading takes for each byte of a file, at most and roughly: of a compressed one, and of any other.</summary>
    private const int PackedGrowth = 60, PlainGrowth = 20;

    public static Table Read(string path, ReadOptions options, CancellationToken cancellation) =>
        Read(path, () => Source.FromPath(path, cancellation), options);

    public static Table Read(string name, Func<Source> open, ReadOptions options) => Source.Reading(name, () =>
    {
        var table = Pieces(open(), options with { Pieces = null }).Single();
        return ZeroReturns.Mark(table, options);
    });

    /// <summary>The file as <see cref="ReadOptions.Pieces"/> asks for it. There is always at least one table.</summary>
    public static IEnumerable<Table> Pieces(Source source, ReadOptions options)
    {
        var (tables, traits) = Open(source, options);
        foreach (var (number, table) in tables.Index())
        {
            if (number == 0)
                UnusedOptions.Note(table, traits, options);
            yield return table with { OnNote = options.OnNote };
        }
        source.CheckWhole();
    }

    private static (IEnumerable<Table> Tables, FileTraits Traits) Open(Source source, ReadOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(options.SkipLines ?? 0, nameof(options.SkipLines));
        ArgumentOutOfRangeException.ThrowIfNegative(options.SkipLast, nameof(options.SkipLast));
        (IEnumerable<Table>, FileTraits) Binary(IEnumerable<Table> tables, FileTraits traits = FileTraits.None) =>
            (tables.Select(table => MissingMarkers.Apply(table, options)), traits);
        (IEnumerable<Table>, FileTraits) Whole(string what, int growth, Func<Source, ReadOptions, Table> read, FileTraits traits)
        {
            options.Pieces?.CheckWhole((double)growth * source.Length, what);
            return ([read(source, options with { Pieces = null })], traits);
        }

        ReadOnlySpan<byte> head = source.Head(HeadBytes);
        if (Workbook.Recognizes(head) || source.Extension is ".xlsx" or ".xlsm" or ".xlsb")
            return Whole("A workbook", PackedGrowth, Workbook.Read, FileTraits.Grid);
        if (options.Sheet is not null)
            throw new InvalidInputException("It is not a workbook, so it has no sheet for --sheet to name.");

        if (head.StartsWith(Npy.Magic) || source.Extension == ".npy")
        {
            if (options.Intrinsics is null)
                return Binary(Npy.Read(source, options));
            options.Pieces?.CheckWhole((double)PlainGrowth * source.Length, "A depth image");
            var array = Npy.Read(source, options with { Pieces = null }).Single();
            return array.Cloud is not null ? Binary([array]) : ([DepthImage.FromArray(array, options)], FileTraits.Depths);
        }
        if (head.StartsWith(Png.Magic) || source.Extension == ".png")
            return Whole("A depth image", PackedGrowth, DepthImage.FromPng, FileTraits.Depths);
        if (source.Extension is ".pgm" or ".ppm" || head.StartsWith("P5\n"u8))
            return Whole("A depth image", PlainGrowth, DepthImage.FromPgm, FileTraits.Depths);
        if (head.StartsWith("ply\n"u8) || head.StartsWith("ply\r"u8) || source.Extension == ".ply")
            return Binary(PlyReader.Read(source, options.Pieces));
        if (head.StartsWith(LasHeader.Magic) && head.Contains((byte)0) || source.Extension is ".las" or ".laz")
            return Binary(LasReader.Read(source, options));
        if (head.StartsWith("# .PCD"u8) || source.Extension == ".pcd")
            return Binary(PcdReader.Read(source, options.Pieces));
        if (source.Extension == ".bin" || source.Extension is "" && options.Fields is not null)
            return Binary(FloatRecords.Read(source, options), FileTraits.BareFloats);
        if (head.StartsWith(ParquetFile.Magic) && source.Extension is not (".csv" or ".tsv" or ".txt") || source.Extension == ".parquet")
            return Binary(ArrowTable.Read("Parquet", checksPages => new ParquetFile(source, checksPages), options.Pieces, source.Cancellation));
        if (IpcFile.Recognizes(head) || source.Extension is ".arrow" or ".arrows" or ".feather" or ".ipc")
            return Binary(ArrowTable.Read("Arrow", _ => new IpcFile(source), options.Pieces, source.Cancellation));
        if (source.Extension == ".arff" || head.IndexOf((byte)'@') >= 0 && ArffReader.Recognizes(head))
            return Whole("ARFF", PlainGrowth, ArffReader.Read, FileTraits.None);
        var text = TextClouds.Recognizes(source, head) ? TextClouds.Read(source, options) : DelimitedReader.Read(source, options);
        return (text, FileTraits.Grid | FileTraits.Delimited);
    }
}

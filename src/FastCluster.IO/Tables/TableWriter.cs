using FastCluster.IO.Binary;
using FastCluster.IO.Clouds;
using FastCluster.IO.Columnar;
using FastCluster.IO.Images;
using FastCluster.IO.Las;
using FastCluster.IO.Text;

namespace FastCluster.IO.Tables;

/// <summary>Writes a table in the format that a path's extension names.</summary>
internal static class TableWriter
{
    private static readonly Dictionary<string, Action<PiecewiseTable, Stream, CancellationToken>> Formats = new(StringComparer.OrdinalIgnoreCase)
    {
        // A semicolon is kept, because its cells may have decimal commas and its reader expects it.
        [".csv"] = (table, stream, cancellation) =>
            DelimitedWriter.Write(table, stream, table.Pieces.First().Delimiter == ';' ? ';' : ',', cancellation),
        [".tsv"] = (table, stream, cancellation) => DelimitedWriter.Write(table, stream, '\t', cancellation),
        [".txt"] = (table, stream, cancellation) => DelimitedWriter.Write(table, stream, '\t', cancellation),
        [".parquet"] = ParquetWriter.Write,
        [".npy"] = Npy.Write,
        [".pcd"] = CloudWriter.WritePcd,
        [".ply"] = CloudWriter.WritePly,
        [".las"] = LasWriter.Write,
        [".png"] = (table, stream, _) => DepthImage.WriteColors(table.Whole("A picture"), stream),
    };

    public static IEnumerable<string> Extensions => Formats.Keys;

    /// <summary>A path with no extension, such as a device's, gets CSV.</summary>
    public static bool Supports(string path) => Formats.ContainsKey(ExtensionOf(path));

    public static bool HoldsText(string path) => IsDelimited(path) || ExtensionOf(path).Equals(".parquet", StringComparison.OrdinalIgnoreCase);

    public static bool IsDelimited(string path) => ExtensionOf(path).ToLowerInvariant() is ".csv" or ".tsv" or ".txt";

    public static void Write(PiecewiseTable table, string path, Stream stream, CancellationToken cancellation) =>
        Formats[ExtensionOf(path)](table, stream, cancellation);

    private static string ExtensionOf(string path) => Path.HasExtension(path) ? Path.GetExtension(path) : ".csv";
}

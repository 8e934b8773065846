using Apache.Arrow;
using FastCluster.IO.Files;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace FastCluster.IO.Columnar;

/// <summary>A Parquet file, through the Arrow project's own reader. Only the columns that are asked for are decoded.</summary>
internal sealed class ParquetFile : IArrowFile
{
    /// <summary>Few enough that a batch of long texts stays small, and enough that a batch costs little beside its rows.</summary>
    private const int BatchRows = 2048;

    private readonly Stream stream;
    private readonly FileReader reader;
    private readonly bool isUnbounded;

    public ParquetFile(Source source, bool checksPages)
    {
        (stream, isUnbounded) = (source.OpenSeekable(), source.IsUnbounded);
        try
        {
            using var properties = ReaderProperties.GetDefaultReaderProperties();
            if (checksPages)
                properties.EnablePageChecksumVerification();
            properties.EnableBufferedStream();

            // Spark's 96-bit timestamps reach beyond the years that nanoseconds can count.
            using var arrow = ArrowReaderProperties.GetDefault();
            (arrow.BatchSize, arrow.CoerceInt96TimestampUnit) = (BatchRows, Apache.Arrow.Types.TimeUnit.Microsecond);
            (arrow.UseThreads, arrow.PreBuffer, arrow.ArrowExtensionEnabled) = (false, false, true);
            reader = new FileReader(stream, properties, arrow, leaveOpen: true);
            Fields = reader.Schema.FieldsList;
        }
        catch
        {
            reader?.Dispose();
            stream.Dispose();
            throw;
        }
    }

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public IReadOnlyList<Field> Fields { get; }

    public int ColumnsAtOnce => 32;

    public long CountRows() => FromEachRowGroup(group => group.NumRows).Sum();

    public IEnumerable<ArrowBatch> Batches(IReadOnlyList<int> places)
    {
        var fields = reader.SchemaManifest.SchemaFields;
        int[] leaves = [.. places.SelectMany(place => Leaves(fields[place]))];
        foreach (int leaf in isUnbounded ? [] : leaves)
            CheckFits(leaf);

        using var batches = reader.GetRecordBatchReader(columns: leaves);
        while (batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult() is { } batch)
            yield return new([.. batch.Arrays], batch);
    }

    public void Dispose()
    {
        reader.Dispose();
        stream.Dispose();
    }

    private static IEnumerable<int> Leaves(SchemaField field) => field.ColumnIndex >= 0 ? [field.ColumnIndex] : field.Children.SelectMany(Leaves);

    /// <summary>The decoder's memory is native, where running out kills the process, so the size after decompression is checked first.</summary>
    private void CheckFits(int leaf)
    {
        long SizeIn(RowGroupMetaData group)
        {
            using var chunk = group.GetColumnChunkMetaData(leaf);
            return chunk.TotalUncompressedSize;
        }

        if (FromEachRowGroup(SizeIn).DefaultIfEmpty().Max() is var largest && largest > Limits.MemoryBytes / 4)
            throw Limits.DoesNotFit($"a column unpacks to {largest / 1e9:F1} GB in one row group");
    }

    private IEnumerable<long> FromEachRowGroup(Func<RowGroupMetaData, long> measure)
    {
        using var file = reader.ParquetReader;
        for (int index = 0; index < reader.NumRowGroups; index++)
        {
            using var group = file.RowGroup(index);
            yield return measure(group.MetaData);
        }
    }
}

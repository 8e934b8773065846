using System.Buffers;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;
using CommunityToolkit.HighPerformance.Buffers;
using FastCluster.IO.Files;

namespace FastCluster.IO.Columnar;

/// <summary>Arrow IPC, as a file (Feather 2) or a stream, with or without compression.</summary>
internal sealed class IpcFile : IArrowFile
{
    private readonly Source source;

    public IpcFile(Source source)
    {
        this.source = source;
        using var reader = Open();
        Fields = reader.Schema.FieldsList;
    }

    public IReadOnlyList<Field> Fields { get; }

    public int ColumnsAtOnce => int.MaxValue;

    private static ReadOnlySpan<byte> FileMagic => "ARROW1"u8;

    public static bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith("ARROW1\0"u8) || head is [0xFF, 0xFF, 0xFF, 0xFF, _, _, _, 0, ..];

    public long CountRows()
    {
        long rows = 0;
        foreach (var batch in Read())
        {
            rows += batch.Length;
            batch.Dispose();
        }
        return rows;
    }

    public IEnumerable<ArrowBatch> Batches(IReadOnlyList<int> places) =>
        Read().Select(batch => new ArrowBatch([.. places.Select(batch.Column)], batch));

    public void Dispose() { }

    private ArrowStreamReader Open() =>
        source.Head(FileMagic.Length).AsSpan().SequenceEqual(FileMagic)
            ? new ArrowFileReader(source.OpenSeekable(), new ManagedAllocator(), new CompressionCodecFactory(), leaveOpen: false)
            : new ArrowStreamReader(source.Open(), new ManagedAllocator(), new CompressionCodecFactory(), leaveOpen: false);

    private IEnumerable<RecordBatch> Read()
    {
        using var reader = Open();
        while (reader.ReadNextRecordBatch() is { } batch)
        {
            source.Cancellation.ThrowIfCancellationRequested();
            yield return batch;
        }
    }

    /// <summary>Keeps buffers on the managed heap, where running out is an exception.</summary>
    private sealed class ManagedAllocator : MemoryAllocator
    {
        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated) =>
            MemoryOwner<byte>.Allocate(bytesAllocated = length);
    }
}

using Apache.Arrow;

namespace FastCluster.IO.Columnar;

/// <summary>One piece of a file: some of its batches, with all their columns, kept in memory until they are cleared.</summary>
internal sealed class HeldBatches(IReadOnlyList<Field> fields) : IArrowFile
{
    private readonly List<ArrowBatch> batches = [];

    public IReadOnlyList<Field> Fields => fields;

    public int ColumnsAtOnce => int.MaxValue;

    /// <summary>Their own memory, and that of a table of them.</summary>
    public long Bytes { get; private set; }

    public void Add(ArrowBatch batch)
    {
        batches.Add(batch);
        Bytes += batch.Arrays.Sum(array => BytesOf(array.Data) + (long)array.Length * sizeof(double));
    }

    public void Clear()
    {
        batches.ForEach(batch => batch.Dispose());
        batches.Clear();
        Bytes = 0;
    }

    public long CountRows() => batches.Sum(batch => batch.Arrays is [var first, ..] ? (long)first.Length : 0);

    public IEnumerable<ArrowBatch> Batches(IReadOnlyList<int> places) =>
        batches.Select(batch => new ArrowBatch([.. places.Select(place => batch.Arrays[place])], Owner: null));

    /// <summary>A reader that is done with them does not end them.</summary>
    public void Dispose() { }

    private static long BytesOf(ArrayData data) => data.Buffers.Sum(buffer => (long)buffer.Length) + (data.Children?.Sum(BytesOf) ?? 0);
}

using Apache.Arrow;

namespace FastCluster.IO.Columnar;

/// <summary>An open file of Arrow columns. Its libraries report damage by whatever their decoders happen to throw.</summary>
internal interface IArrowFile : IDisposable
{
    IReadOnlyList<Field> Fields { get; }

    /// <summary>How many columns are best read in one pass.</summary>
    int ColumnsAtOnce { get; }

    long CountRows();

    /// <summary>Runs of rows, with an array for each of the ascending <paramref name="places"/>. The caller disposes each.</summary>
    IEnumerable<ArrowBatch> Batches(IReadOnlyList<int> places);
}

/// <summary>Some arrays, and whatever holds their memory.</summary>
internal sealed record ArrowBatch(IArrowArray[] Arrays, IDisposable? Owner) : IDisposable
{
    public void Dispose() => Owner?.Dispose();
}

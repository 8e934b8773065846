using FastCluster.IO.Files;

namespace FastCluster.IO.Las;

/// <summary>The LAS file that a table came from, which is read again to be written with every byte that it had.</summary>
/// <param name="Source">The file.</param>
/// <param name="Header">Its header.</param>
/// <param name="RecordsEnd">Where the records before its points end.</param>
/// <param name="Described">The record that describes its extra bytes.</param>
/// <param name="Descriptors">Those of that record's descriptors that are usable.</param>
/// <param name="UnknownBytes">The bytes of a point that they leave out.</param>
/// <param name="Columns">How many of the table's first columns are the file's.</param>
internal sealed record LasFile(
    Source Source,
    LasHeader Header,
    long RecordsEnd,
    LasRecord? Described,
    byte[] Descriptors,
    int UnknownBytes,
    int Columns
)
{
    /// <summary>The points that the table has, if not all.</summary>
    public int[]? Rows { get; init; }
}

using FastCluster.Data;

namespace FastCluster.IO.Tables;

/// <summary>Numbers parsed from text.</summary>
internal sealed class ParsedColumn(string name, PinnedArena owner, Columns<double> block, int index) : BlockColumn<double>(name, owner, block, index)
{
    /// <summary>Null if its numbers show none.</summary>
    public char? DecimalMark { get; init; }
}

using FastCluster.Data;

namespace FastCluster.Spatial;

/// <summary>
/// Finds the blocks near a block. A block here is one tile, or else dense: larger, with every two of its points neighbours,
/// and with enough of them to meet the index's <see cref="CoreCriterion"/>.
/// </summary>
internal interface IBlockIndex<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    Blocks<T> Blocks { get; }

    /// <summary>Lists the other blocks, or only the earlier ones, that may hold a neighbour; the likeliest come first.</summary>
    int FindNear(int block, bool earlierOnly, T limit, ref BlockSearch<T> search);
}

/// <summary>What one thread keeps between searches for ascending blocks.</summary>
internal readonly struct BlockSearch<T>(in Blocks<T> blocks, Arena arena)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Room past the last result, for an index that writes a whole vector of them at once.</summary>
    private const int Slack = 8;

    public readonly Buffer<int> Found = arena.Rent<int>(blocks.Count + Slack);
    public readonly Buffer<T> Probe = arena.Rent<T>(blocks.Boxes.Width);
    public readonly Buffer<int> Cursors = arena.Rent(CellGrid.MaxGridColumns, 0);
}

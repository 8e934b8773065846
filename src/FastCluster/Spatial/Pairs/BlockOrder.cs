using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>Rows in the order of an index, cut into blocks that a mask covers. A point goes by its position in that order.</summary>
/// <param name="Rows">The row that each point came from.</param>
/// <param name="Starts">Each block's first point, then the number of points. No block is empty.</param>
internal readonly record struct BlockOrder(Buffer<int> Rows, Buffer<int> Starts)
{
    public const int MaxSize = 64;

    public int Count => Starts.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SizeOf(int block) => Starts[block + 1] - Starts[block];

    /// <summary>A bit for each point of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong BitsOf(int block) => SetBits.Lowest(SizeOf(block));

    public Buffer<int> PointsOf(int block, Arena arena)
    {
        var points = arena.Rent<int>(SizeOf(block));
        for (int at = 0; at < points.Length; at++)
            points[at] = Starts[block] + at;
        return points;
    }

    /// <summary>The position of each of a table's rows; −1 for one that is left out.</summary>
    public Buffer<int> Positions(int rows, Arena arena)
    {
        var positions = arena.Rent(rows, -1);
        for (int position = 0; position < Rows.Length; position++)
            positions[Rows[position]] = position;
        return positions;
    }
}

using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial.Pairs;

namespace FastCluster.Spatial.Wide;

/// <summary>
/// An index for rows of many columns, which no tree can cut. The complete rows are ordered by group and cut into blocks, and go by their
/// places in that order. Three ever dearer tests give floors under a distance: <see cref="Margins"/> for two blocks, a
/// <see cref="BlockScreen"/> of the sketches, and then the compact rows. Distances are in its own units.
/// </summary>
/// <param name="Blocks">The order.</param>
/// <param name="GroupOf">Each block's group.</param>
/// <param name="FirstBlocks">Each group's first block, then the number of blocks.</param>
/// <param name="Factor">What the rows' distances are multiplied by.</param>
internal readonly record struct WideIndex(BlockOrder Blocks, Buffer<int> GroupOf, Buffer<int> FirstBlocks, double Factor)
{
    public CompactRows Points { get; init; }

    /// <summary>The points along their <see cref="PrincipalAxes"/>; or the points themselves, if no axes would help.</summary>
    public CompactRows Sketches { get; init; }

    public Margins Margins { get; init; }

    public int GroupCount => FirstBlocks.Length - 1;

    /// <summary>A distance between rows in these units, made a little longer than rounding in double precision could make it.</summary>
    public double Above(double distance) => Math.Min(distance * Factor * (1 + 1e-9), 1e15);

    public double Below(double distance) => distance * Factor * (1 - 1e-9);

    /// <summary>The points of a block, one to a column.</summary>
    public unsafe Columns<float> Read(int block, Arena arena)
    {
        var rows = arena.RentColumns<float>(Points.Width, Blocks.SizeOf(block));
        for (int at = 0; at < rows.Count; at++)
            Points.Read(Blocks.Starts[block] + at, rows.Column(at).Pointer);
        return rows.Slice(0, Points.Columns);
    }
}

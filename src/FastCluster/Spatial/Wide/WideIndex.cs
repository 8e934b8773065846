using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>
/// An index for rows of many columns, which no tree can cut. The complete rows are ordered by group and cut into blocks, and go by their
/// positions in that order. Three ever dearer tests give lower bounds on a distance: <see cref="Hyperplanes"/> for two blocks, a
/// <see cref="BlockScreen"/> of the projections, and then the quantised rows. Distances are in its own units. See docs/exactness.md,
/// "Why wide DBSCAN is exact".
/// </summary>
/// <param name="Blocks">The order.</param>
/// <param name="GroupOf">Each block's group.</param>
/// <param name="FirstBlocks">Each group's first block, then the number of blocks.</param>
/// <param name="Factor">What the rows' distances are multiplied by.</param>
internal readonly record struct WideIndex(BlockOrder Blocks, Buffer<int> GroupOf, Buffer<int> FirstBlocks, double Factor)
{
    /// <summary>Farther than any two points are apart, and small enough to square as a float.</summary>
    private const double MaxDistance = 1e15;

    public QuantizedRows Points { get; init; }

    /// <summary>The points along their <see cref="PrincipalAxes"/>; or the points themselves, if no axes would help.</summary>
    public QuantizedRows Projections { get; init; }

    public HyperplaneBounds Hyperplanes { get; init; }

    public int GroupCount => FirstBlocks.Length - 1;

    /// <summary>The share by which the double-precision distance that defines neighbours can differ from the true one.</summary>
    private double ReferenceError => (Points.Columns + 8) * Roundoff.OfDouble;

    /// <summary>The most that the true distance can be in these units, if double precision finds rows this far apart.</summary>
    public double UpperBound(double distance) => Math.Min(distance * Factor * (1 + ReferenceError), MaxDistance);

    public double LowerBound(double distance) => distance * Factor * (1 - ReferenceError);

    /// <summary>The points of a block, one to a column.</summary>
    public unsafe Columns<float> Read(int block, Arena arena)
    {
        var rows = arena.RentColumns<float>(Points.Width, Blocks.SizeOf(block));
        for (int at = 0; at < rows.Count; at++)
            Points.Read(Blocks.Starts[block] + at, rows.Column(at).Pointer);
        return rows.Slice(0, Points.Columns);
    }
}

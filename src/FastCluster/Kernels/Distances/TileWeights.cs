using System.Runtime.Intrinsics;

namespace FastCluster.Kernels;

/// <summary>For each point of a tile, the weight of the neighbours that it has met so far.</summary>
internal struct TileWeights
{
    private Vector512<double> low, high;

    /// <param name="neighbors">Each query's neighbours in another tile.</param>
    /// <param name="queries">The points whose masks are set.</param>
    /// <param name="touched">The union of those masks.</param>
    /// <param name="rows">The rows of the other tile's points.</param>
    /// <param name="weights">The weight of every row.</param>
    public void Add(in TileMasks neighbors, uint queries, uint touched, ReadOnlySpan<int> rows, ReadOnlySpan<double> weights)
    {
        var masks = Vector512.LoadUnsafe(in neighbors[0]) & Vector512.Equals(Vector512.Create(queries) & Tile.LaneBits, Tile.LaneBits);
        Vector512<ulong> lowMasks = Vector512.WidenLower(masks), highMasks = Vector512.WidenUpper(masks);
        var (lowSums, highSums) = (low, high);
        foreach (int target in new SetBits(touched))
        {
            var (bit, weight) = (Vector512.Create(1UL << target), Vector512.Create(weights[rows[target]]));
            lowSums += weight & Vector512.Equals(lowMasks & bit, bit).AsDouble();
            highSums += weight & Vector512.Equals(highMasks & bit, bit).AsDouble();
        }
        (low, high) = (lowSums, highSums);
    }

    /// <summary>A bit for each point whose sum is at least this.</summary>
    public readonly uint AtLeast(double least) =>
        (uint)Vector512.GreaterThanOrEqual(low, Vector512.Create(least)).ExtractMostSignificantBits()
        | (uint)Vector512.GreaterThanOrEqual(high, Vector512.Create(least)).ExtractMostSignificantBits() << Tile.Size / 2;
}

namespace FastCluster.Density;

/// <summary>The two sizes that shape a hierarchy.</summary>
internal readonly record struct HdbscanSizes(int MinClusterSize, int MinPoints)
{
    /// <summary>
    /// Those that were given, and for the others what suits so many points. The cluster size does most of the smoothing, so min-points can
    /// stay low enough to tell close clusters apart: 2 up to 2,047 points, and one more for each doubling.
    /// </summary>
    public static HdbscanSizes For(int points, int? minClusterSize, int? minPoints, int maxClusterSize = int.MaxValue) =>
        new(
            minClusterSize ?? Math.Clamp(Math.Max((int)Math.Sqrt(points), Math.Min(5, points / 2)), 2, maxClusterSize),
            minPoints ?? Math.Max(2, BitOperations.Log2((uint)points) - 8)
        );
}

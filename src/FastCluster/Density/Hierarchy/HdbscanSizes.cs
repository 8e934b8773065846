namespace FastCluster.Density.Hierarchy;

/// <summary>The two sizes that shape a hierarchy.</summary>
internal readonly record struct HdbscanSizes(int MinClusterSize, int MinPoints)
{
    /// <summary>Those that were given, and for the others what suits so many points.</summary>
    public static HdbscanSizes For(int points, int? minClusterSize, int? minPoints, int maxClusterSize = int.MaxValue)
    {
        int size = minClusterSize ?? Math.Max(2, Math.Min((int)Math.Sqrt(points), maxClusterSize));
        return new(size, minPoints ?? Math.Min(size, 10));
    }
}

using FastCluster.Data;

namespace FastCluster.Tracking;

/// <summary>The association of one frame's clusters with the tracks so far. Each list has −1 for none.</summary>
internal readonly struct Matches(int clusters, int tracks, Arena arena)
{
    public Buffer<int> TrackOf { get; } = arena.Rent(clusters, -1);

    public Buffer<int> ClusterOf { get; } = arena.Rent(tracks, -1);

    /// <summary>For a track that has no cluster, the one that it went into.</summary>
    public Buffer<int> MergedInto { get; } = arena.Rent(tracks, -1);

    /// <summary>For a cluster that has no track, the one that it came out of.</summary>
    public Buffer<int> SplitFrom { get; } = arena.Rent(clusters, -1);
}

using FastCluster.Spatial;

namespace FastCluster.Density;

/// <summary>The rows that an incomplete row may be filled from, under numbers of their own.</summary>
internal interface IDonors<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A bound on the numbers that <see cref="ReplaceWithClusters"/> gives.</summary>
    int ClusterLimit { get; }

    int RowOf(int donor);

    /// <summary>Searches all the donors at level 0, and fewer at each level above, which only an overfull neighbourhood asks for.</summary>
    void Search<TCollector>(scoped ReadOnlySpan<T> point, ref TCollector collector, int level)
        where TCollector : IPointCollector<T>, allows ref struct;

    /// <summary>Replaces each donor with a number for its cluster, or −1 for noise.</summary>
    void ReplaceWithClusters(Span<int> donors);
}

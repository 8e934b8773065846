using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>
/// The policy of a search from one point: how far to look, and what to do with the points found. A fixed limit makes a radius search, and
/// one that falls to the kth distance so far makes a k-nearest search.
/// </summary>
internal interface IPointCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The reduced distance beyond which nothing is wanted. It may fall during the search, and below zero ends it.</summary>
    T Limit { get; }

    /// <summary>Takes the points of the run at <paramref name="start"/> whose bits are set in <paramref name="found"/>.</summary>
    void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances);
}

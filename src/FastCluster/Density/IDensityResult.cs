using System.Collections.Immutable;
using FastCluster.Spatial;

namespace FastCluster.Density;

/// <summary>What the results of DBSCAN and HDBSCAN both have.</summary>
internal interface IDensityResult
{
    FillMethod FillMethod { get; }

    /// <summary>The index that found the neighbours; null if there were too few rows for a search.</summary>
    IndexKind? Index { get; }
    ImmutableArray<ClusterGeometry> Geometry { get; }
    ImmutableArray<ImmutableArray<double>> Planes { get; }
}

using System.Collections.Immutable;

namespace FastCluster.Density;

/// <summary>What the results of DBSCAN and HDBSCAN both have.</summary>
internal interface IDensityResult
{
    FillMethod FillMethod { get; }
    ImmutableArray<ClusterGeometry> Geometry { get; }
    ImmutableArray<ImmutableArray<double>> Planes { get; }
}

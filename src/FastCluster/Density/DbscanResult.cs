using System.Collections.Immutable;
using FastCluster.Data;
using FastCluster.Density;

namespace FastCluster;

/// <summary>The result of <see cref="Dbscan"/>.</summary>
public sealed class DbscanResult : ClusterResult, IDensityResult
{
    private readonly Lazy<ImmutableArray<ClusterGeometry>> geometry;

    internal DbscanResult(int[] labels, int blank, Dataset imputed, DensityModel model)
        : base(labels, blank, imputed, model) =>
        geometry = new(() => ClusterGeometry.Measure(imputed, labels, ClusterCount, model.Schema.Metric));

    /// <summary>For each row, whether it has enough neighbours to extend its cluster.</summary>
    public ImmutableArray<bool> IsCore { get; internal init; }

    /// <summary>What <see cref="DbscanMissing.Auto"/> chose.</summary>
    public FillMethod FillMethod { get; internal init; }

    /// <summary>Each cluster's count, centroid and bounding box, measured when first asked for.</summary>
    public ImmutableArray<ClusterGeometry> Geometry => geometry.Value;

    /// <summary>The a, b, c and d of the removed plane ax + by + cz + d = 0, with a unit normal; empty if none was removed.</summary>
    public ImmutableArray<double> Plane { get; internal init; }
}

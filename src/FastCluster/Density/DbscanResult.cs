using System.Collections.Immutable;
using FastCluster.Density;
using FastCluster.Spatial;

namespace FastCluster;

/// <summary>The result of <see cref="Dbscan"/>.</summary>
public sealed class DbscanResult : ClusterResult, IDensityResult
{
    private readonly Lazy<ImmutableArray<ClusterGeometry>> geometry;

    internal DbscanResult(int[] labels, Dataset source, Dataset imputed, DensityModel model, Labelling found)
        : base(labels, source, imputed, model, found) =>
        geometry = new(() => ClusterGeometry.Measure(imputed, labels, ClusterCount, model.Schema.Metric, model.Scan.Surfaces.Up));

    /// <summary>For each row, whether it has enough neighbours to extend its cluster.</summary>
    public ImmutableArray<bool> IsCore { get; internal init; }

    /// <summary>What <see cref="DbscanMissing.Auto"/> chose.</summary>
    public FillMethod FillMethod { get; internal init; }

    /// <summary>Each cluster's count, centroid and boxes, measured when first asked for.</summary>
    public ImmutableArray<ClusterGeometry> Geometry => geometry.Value;

    /// <summary>The a, b, c and d of the first removed plane ax + by + cz + d = 0, with a unit normal; empty if none was removed.</summary>
    public ImmutableArray<double> Plane => Planes is [var first, ..] ? first : [];

    /// <summary>The same for every removed plane, in the order that they were found.</summary>
    public ImmutableArray<ImmutableArray<double>> Planes { get; internal init; }

    internal IndexKind? Index { get; init; }

    IndexKind? IDensityResult.Index => Index;
}

using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using FastCluster.Data;
using FastCluster.Density;
using FastCluster.Spatial;

namespace FastCluster;

/// <summary>The result of <see cref="Hdbscan"/>. Distances are in scaled units.</summary>
public sealed class HdbscanResult : ClusterResult, IDensityResult
{
    private readonly Lazy<ImmutableArray<ClusterGeometry>> geometry;

    internal HdbscanResult(int[] labels, Dataset source, Dataset imputed, DensityModel model, Labelling found)
        : base(labels, source, imputed, model, found) =>
        geometry = new(() => ClusterGeometry.Measure(imputed, labels, ClusterCount, model.Schema.Metric, model.Scan.Surfaces.Up));

    /// <summary>The <see cref="Hdbscan.MinClusterSize"/> that was given or chosen.</summary>
    public int MinClusterSize { get; internal init; }

    /// <summary>The <see cref="Hdbscan.MinPoints"/> that was given or chosen.</summary>
    public int MinPoints { get; internal init; }

    /// <summary>For each row, 1 if it stays in its cluster to the end, less the sooner it leaves, and 0 if it is in none.</summary>
    public ImmutableArray<double> Strengths { get; internal init; }

    /// <summary>
    /// GLOSH (Campello et al. 2015): 0 for a row as dense as any in its part of the tree, and towards 1 for a sparser one. It is 0 for a
    /// row that took no part.
    /// </summary>
    public ImmutableArray<double> OutlierScores { get; internal init; }

    /// <summary>Each row's distance to its <see cref="MinPoints"/>th nearest, itself included; NaN for a row that took no part.</summary>
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    public ImmutableArray<double> CoreDistances { get; internal init; }

    /// <summary>The minimum spanning tree of the rows that took part, shortest edge first. A voxel's rows all hang on its first.</summary>
    public ImmutableArray<TreeEdge> SpanningTree { get; internal init; }

    /// <summary>The condensed tree. A branch comes before its parent, so the root is last. With voxels, sizes count those.</summary>
    public ImmutableArray<TreeBranch> CondensedTree { get; internal init; }

    /// <summary>Where some of the points leave the condensed tree, in no order, which gives its branches their shapes.</summary>
    internal ImmutableArray<(int Branch, double Distance)> Exits { get; init; }

    /// <summary>What <see cref="HdbscanMissing.Auto"/> chose.</summary>
    public FillMethod FillMethod { get; internal init; }

    /// <inheritdoc cref="DbscanResult.Geometry"/>
    public ImmutableArray<ClusterGeometry> Geometry => geometry.Value;

    /// <inheritdoc cref="DbscanResult.Planes"/>
    public ImmutableArray<ImmutableArray<double>> Planes { get; internal init; }

    internal IndexKind? Index { get; init; }

    IndexKind? IDensityResult.Index => Index;

    /// <summary>
    /// The labels of DBSCAN* at any eps, without fitting again. They are <see cref="Dbscan"/>'s with the same min-points, but that border
    /// rows are noise.
    /// </summary>
    /// <param name="epsilon">The largest distance between neighbours.</param>
    /// <param name="minClusterSize">Clusters with fewer rows than this become noise.</param>
    public ImmutableArray<int> LabelsAt(double epsilon, int minClusterSize = 1)
    {
        Rule.NotNegative.Check(epsilon, nameof(epsilon));
        Rule.Count.Check(minClusterSize, nameof(minClusterSize));
        using var lease = Workspace.Enter(null, null, null, default);
        int[] labels = new int[Labels.Length];
        TreeCut.Label(SpanningTree.AsSpan(), CoreDistances.AsSpan(), epsilon, minClusterSize, labels, lease.Scheduler);
        for (int row = 0; row < labels.Length; row++)
            labels[row] = Labels[row] == Dbscan.PlaneLabel ? Dbscan.PlaneLabel : labels[row];
        return ImmutableCollectionsMarshal.AsImmutableArray(labels);
    }
}

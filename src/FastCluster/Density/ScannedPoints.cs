using System.Numerics;
using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// The points as the scan saw and labelled them, before any vote moved a row or any cluster was removed for its size. A complete row's
/// label followed from these alone, so a model that holds them gives it that label again.
/// </summary>
/// <param name="Points">The filled rows, or the voxels' centroids.</param>
/// <param name="Labels">Each point's cluster in the scan.</param>
/// <param name="IsCore">Whether it was core there.</param>
internal sealed record ScannedPoints(Dataset Points, int[] Labels, bool[] IsCore)
{
    public double Epsilon { get; init; }

    /// <summary>Whether the points are in scaled units, and not the input's.</summary>
    public bool AreScaled { get; init; }

    /// <summary>Whether points with gaps were compared on the columns that they share.</summary>
    public bool ComparesGaps { get; init; }

    /// <summary>The label that each of the scan's clusters ended with; null if each kept its own.</summary>
    public int[]? Numbers { get; init; }

    public Slab? Plane { get; init; }

    public VoxelGrid? Grid { get; init; }

    /// <summary>The points in scaled units, in scratch memory unless they are so already.</summary>
    public Columns<T> Scaled<T>(Schema schema, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var points = ((Dataset<T>)Points).Values;
        return AreScaled ? points : FitInput<T>.Scale(points, scheduler.Scratch.Copy<ColumnScale>(schema.Scales), scheduler);
    }
}

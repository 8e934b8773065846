using FastCluster.Clouds;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>What a model needs of a hierarchy, in scaled units.</summary>
/// <param name="MinPoints">The neighbours that a core distance is to, the point itself included.</param>
/// <param name="Cores">Each point's core distance; NaN if it took no part.</param>
/// <param name="Limits">For each of the scan's clusters, the greatest mutual reachability at which a point is in it.</param>
internal sealed record ScannedLevels(int MinPoints, double[] Cores, double[] Limits);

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

    /// <summary>How a point's radius grows with its range.</summary>
    public RangeGrowth Growth { get; init; }

    public RowFilter Filter { get; init; }

    public Surfaces Surfaces { get; init; } = Surfaces.None;

    public VoxelGrid? Grid { get; init; }

    /// <summary>Set if the scan was HDBSCAN's. Then no point is marked as core, and eps only bounds the vote on a row with gaps.</summary>
    public ScannedLevels? Levels { get; init; }

    /// <summary>Most often the result's own rows and labels are what the scan saw. A filled value would not survive being scaled back.</summary>
    public static ScannedPoints? CopyUnlessShown<T>(in FitInput<T> input, in CloudSteps<T> cloud, RowFindings points, bool willChange)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var seen = cloud.Voxels?.Centroids ?? cloud.Rows;
        bool isInput = seen.SharesMemoryWith(input.Points) && input.DroppedRows == 0;
        if (!willChange && cloud.Voxels is null && (isInput || input.IsUnscaled))
            return null;
        return new(isInput ? input.Source : Dataset<T>.CopyOf(seen), points.Labels.ToArray(), points.IsCore.ToArray())
        {
            AreScaled = !isInput,
            Grid = cloud.Voxels?.ToGrid(),
        };
    }

    /// <summary>Notes which of the scan's clusters were kept, by their old numbers.</summary>
    public ScannedPoints Keeping(ReadOnlySpan<int> kept, int clusters) =>
        kept.Length == clusters ? this : this with { Numbers = Renumbering.NewNumbers(kept, clusters) };

    /// <summary>The points in scaled units, in scratch memory unless they are so already.</summary>
    public Columns<T> Scaled<T>(Schema schema, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var points = ((Dataset<T>)Points).Values;
        return AreScaled ? points : FitInput<T>.Scale(points, scheduler.Scratch.Copy<ColumnScale>(schema.Scales), scheduler);
    }
}

using System.Numerics;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Fitting;

/// <summary>The clustering step of a density-based algorithm. The steps around it, for gaps and for clouds, know only this of it.</summary>
internal interface IScan<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Labels every point, with −1 for noise, and returns the number of clusters. <paramref name="isCore"/> may be empty.</summary>
    int Label(Columns<T> points, Span<int> labels, Span<bool> isCore, Scheduler scheduler);
}

/// <summary>Where a density-based fit leaves what it finds about each row. All but the labels may be empty.</summary>
internal readonly ref struct RowFindings(Span<int> labels, Span<bool> isCore = default, Span<float> confidence = default)
{
    public Span<int> Labels { get; } = labels;

    public Span<bool> IsCore { get; } = isCore;

    public Span<float> Confidence { get; } = confidence;
}

using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>Nearest points whose squared distances overflow or vanish. It tries every point, and squares nothing.</summary>
internal static class ExtremeSearch
{
    /// <summary>Whether the tree's search, which found these, was misled in that way. A true duplicate's distance is rightly 0.</summary>
    public static bool IsNeeded<T>(Columns<T> points, ReadOnlySpan<T> point, ReadOnlySpan<Candidate<T>> found, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (var (row, squared) in found)
        {
            if (!T.IsNormal(squared) && PartialDistance.Unsquared(points, row, point, norm) > 0)
                return true;
        }
        return false;
    }

    public static int FindNearest<T>(Columns<T> points, ReadOnlySpan<T> point, Span<Neighbor> nearest, Norm norm)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var heap = new RowBuffer<Candidate<double>>(stackalloc Candidate<double>[RowBuffer.StackLength], nearest.Length);
        var collector = new NearestPoints<double>(heap.Span);
        for (int row = 0; row < points.Rows; row++)
        {
            bool isComplete = RowSurvey.CountComplete(points.Slice(row, 1)) == 1;
            if (isComplete && PartialDistance.Unsquared(points, row, point, norm) is var distance && distance <= collector.Limit)
                collector.Add(new(row, distance));
        }

        var found = collector.Sorted();
        for (int rank = 0; rank < found.Length; rank++)
            nearest[rank] = new Neighbor(found[rank].Row, found[rank].Distance);
        return found.Length;
    }
}

using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>Counts exactly the points within the radius, and lists the rows of as many as there is room for.</summary>
internal ref struct PointsInRadius<T>(ReadOnlySpan<T> point, RadiusPredicate<T> predicate, Span<int> rows) : IPointCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> point = point;
    private readonly Span<int> rows = rows;

    public int Count { get; private set; }

    public readonly T Limit => predicate.OuterLimit;

    public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
    {
        foreach (int doubtful in new SetBits(found & ~PartialDistance.AtMost(distances, predicate.InnerLimit)))
        {
            if (!predicate.Contains(blocks.Points, start + doubtful, point))
                found &= ~(1UL << doubtful);
        }
        int next = Count;
        Count += BitOperations.PopCount(found);
        for (var bits = new SetBits(found); next < rows.Length && bits.MoveNext();)
            rows[next++] = blocks.Rows[start + bits.Current];
    }
}

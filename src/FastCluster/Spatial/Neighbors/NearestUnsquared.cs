using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>Collects the nearest points where squared distances overflow or vanish. It asks for every point, and squares nothing.</summary>
internal ref struct NearestUnsquared<T>(ReadOnlySpan<T> point, NearestPoints<double> nearest) : IPointCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> point = point;
    public NearestPoints<double> Nearest = nearest;

    public readonly T Limit => T.PositiveInfinity;

    public void Take(scoped in Blocks<T> blocks, int start, ulong found, scoped in RunValues<T> distances)
    {
        foreach (int at in new SetBits(found))
        {
            if (ExactDistance.Unsquared(blocks.Points, start + at, point, blocks.Boxes.Norm) is var distance && distance <= Nearest.Limit)
                Nearest.Add(new(blocks.Rows[start + at], distance));
        }
    }
}

using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial.Pairs;

namespace FastCluster.Spatial.Wide;

/// <summary>The pairs of a <see cref="WideIndex"/> that are within a radius. Those within a group are the likeliest.</summary>
internal struct WidePairs<T>(WideSource<T> source, WideIndex index, double radius) : IPairIndex
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double sure = index.Below(radius), possible = index.Above(radius), limit = Norm.Euclidean.MeasureOf(radius);
    private BlockScreen screen;
    private Columns<double> twoRows;

    public readonly BlockOrder Blocks => index.Blocks;

    public readonly int FirstLikely(int block) => index.FirstBlocks[index.GroupOf[block]];

    public readonly Buffer<int> FindEarlier(int block, int below, Arena arena)
    {
        var (others, count) = (arena.Rent<int>(below), 0);
        for (int group = 0; index.FirstBlocks[group] < below; group++)
        {
            if (index.Margins.ToGroup(block, group) > possible)
                continue;
            for (int other = index.FirstBlocks[group]; other < Math.Min(below, index.FirstBlocks[group + 1]); other++)
            {
                others[count] = other;
                count += index.Margins.Between(block, other) > possible ? 0 : 1;
            }
        }
        return others.Slice(0, count);
    }

    public void Begin(int block, Arena arena)
    {
        var points = Blocks.PointsOf(block, arena);
        (screen, twoRows) = (new(index, points, arena), arena.RentPacked<double>(source.Points.Count, 2));
        for (int at = 0; at < points.Length; at++)
            screen.SetRadius(at, possible);
    }

    public readonly ulong Screen(int other, ulong wanted, Buffer<ulong> near) => screen.Run(Blocks.Starts[other], wanted, near);

    public readonly bool AreNeighbors(int first, int second)
    {
        var (least, most) = index.Points.DistanceBetween(first, second);
        return most <= sure || least <= possible && source.Measure(Blocks.Rows[first], Blocks.Rows[second], twoRows) <= limit;
    }
}

using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;

namespace FastCluster.Spatial;

/// <summary>The pairs of a <see cref="WideIndex"/> that are within a radius. Those within a group are the likeliest.</summary>
internal struct WideJoin<T>(WideSource<T> source, WideIndex index, double radius) : IJoinIndex
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Screening a point again, by all its columns, costs about as much as measuring this many of its pairs.</summary>
    private const int PairsPerPoint = 3;

    /// <summary>And making that screen, about as much as this many.</summary>
    private const int PairsPerScreen = 256;

    private readonly double innerRadius = index.LowerBound(radius), outerRadius = index.UpperBound(radius), limit = Norm.Euclidean.Reduce(radius);
    private BlockScreen byProjections;
    private BlockScreen? byPoints;
    private Buffer<int> points;
    private Arena? arena;

    /// <summary>The begun block's pairs that a second screen could have spared so far.</summary>
    private int crowdedPairs;
    private Columns<double> twoRows;

    public readonly BlockOrder Blocks => index.Blocks;

    public readonly int FirstLikely(int block) => index.FirstBlocks[index.GroupOf[block]];

    public readonly Buffer<int> FindEarlier(int block, int below, Arena arena)
    {
        var (others, count) = (arena.Rent<int>(below), 0);
        for (int group = 0; index.FirstBlocks[group] < below; group++)
        {
            if (index.Hyperplanes.ToGroup(block, group) > outerRadius)
                continue;
            for (int other = index.FirstBlocks[group]; other < Math.Min(below, index.FirstBlocks[group + 1]); other++)
            {
                others[count] = other;
                count += index.Hyperplanes.Between(block, other) > outerRadius ? 0 : 1;
            }
        }
        return others.Slice(0, count);
    }

    public void Begin(int block, Arena arena)
    {
        (points, this.arena, byPoints, crowdedPairs) = (Blocks.PointsOf(block, arena), arena, null, 0);
        (byProjections, twoRows) = (ScreenOf(index.Projections), arena.RentPacked<double>(source.Points.Count, 2));
    }

    /// <summary>Within a topic, projections let many pairs through. Those are screened again in a block, and not one by one.</summary>
    public ulong Screen(int other, ulong wanted, Buffer<ulong> near)
    {
        ulong touched = byProjections.Run(Blocks.Starts[other], wanted, near), crowded = 0;
        foreach (int at in new SetBits(index.Projections.Columns < index.Points.Columns ? touched : 0))
        {
            int pairs = BitOperations.PopCount(near[at]);
            if (pairs > PairsPerPoint)
                (crowded, crowdedPairs) = (crowded | 1UL << at, Math.Min(crowdedPairs + pairs, PairsPerScreen));
        }
        if (BitOperations.PopCount(crowded) < DotPanel.Rows / 2 || crowdedPairs < PairsPerScreen)
            return touched;
        byPoints ??= ScreenOf(index.Points);
        return touched & ~crowded | byPoints.Value.Run(Blocks.Starts[other], crowded, near);
    }

    public readonly bool AreNeighbors(int first, int second)
    {
        var (lower, upper) = index.Points.DistanceBetween(first, second);
        return upper <= innerRadius || lower <= outerRadius && source.ReducedDistance(Blocks.Rows[first], Blocks.Rows[second], twoRows) <= limit;
    }

    private readonly BlockScreen ScreenOf(QuantizedRows rows)
    {
        var screen = new BlockScreen(rows, points, arena!);
        for (int at = 0; at < points.Length; at++)
            screen.SetRadius(at, outerRadius);
        return screen;
    }
}

using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The radius search of a <see cref="WideIndex"/>, for a <see cref="SelfJoin"/>. A pair passes three filters, each of which drops it only
/// if a lower bound on its distance is above the radius: the hyperplane bounds in <see cref="FindNear"/>, the projections in
/// <see cref="Screen"/>, and the quantised rows in <see cref="AreNeighbors"/>. A pair that is left is accepted if an upper bound is within
/// the radius, and is otherwise decided from the rows in double precision.
/// </summary>
internal struct WideJoin<T>(WideSource<T> source, WideIndex index, double radius) : IJoinIndex
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Screening a point again, by all its columns, costs about as much as testing this many of its pairs.</summary>
    private const int PairsPerPoint = 3;

    /// <summary>And making that screen, about as much as this many.</summary>
    private const int PairsPerScreen = 256;

    /// <summary>The radius in the index's units, rounded down and up; and as a reduced distance in the rows' units.</summary>
    private readonly double innerRadius = index.LowerBound(radius), outerRadius = index.UpperBound(radius), limit = Norm.Euclidean.Reduce(radius);
    private BlockScreen byProjections;
    private BlockScreen? byPoints;
    private Buffer<int> points;
    private Arena? arena;

    /// <summary>The begun block's pairs that a second screen could have spared so far.</summary>
    private int crowdedPairs;
    private Columns<double> twoRows;

    public readonly BlockOrder Blocks => index.Blocks;

    /// <summary>Indexes the complete rows. Fails if floats cannot hold them, or a double the square of the radius.</summary>
    public static bool TryBuild(WideSource<T> source, double radius, Scheduler scheduler, out WideJoin<T> join)
    {
        join = default;
        if (radius is not (> 1e-140 and < 1e140) || !WideIndexBuilder<T>.TryBuild(source, radius, scheduler, out var index))
            return false;
        join = new(source, index, radius);
        return true;
    }

    /// <summary>Neighbours are likeliest within a group.</summary>
    public readonly int FirstLikely(int block) => index.FirstBlocks[index.GroupOf[block]];

    public readonly Buffer<int> FindNear(int block, int endBlock, Arena arena)
    {
        var (others, count) = (arena.Rent<int>(endBlock), 0);
        for (int group = 0; index.FirstBlocks[group] < endBlock; group++)
        {
            if (index.Hyperplanes.ToGroup(block, group) > outerRadius)
                continue;
            for (int other = index.FirstBlocks[group]; other < Math.Min(endBlock, index.FirstBlocks[group + 1]); other++)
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

    /// <summary>Within a dense group, projections let many pairs through. Those are screened again in a block, and not one by one.</summary>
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

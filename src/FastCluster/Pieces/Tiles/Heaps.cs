using System.Numerics;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// A cell is so small that all its points are neighbours. A heap is a cell with enough of them to make them all core, so a few can stand
/// for the rest. Points of different tiles never share a cell, so that each tile is told of its own.
/// </summary>
internal readonly struct Heaps
{
    /// <summary>A cell with fewer points has too little to spare.</summary>
    private const int MinPoints = 16;

    /// <summary>Beyond so many cells from the origin, rounding could put points in the wrong one, so only equal values share one.</summary>
    private const double MaxCells = 1e9;

    private const ulong Mixer = 0x9E3779B97F4A7C15;

    private readonly Columns<double> space;

    /// <summary>By a cell's leader: its number among the heaps, or −1.</summary>
    private readonly Buffer<int> numbers;

    /// <summary>For each heap, its lowest and its highest point along each axis.</summary>
    private readonly Columns<(int Lowest, int Highest)> extremes;

    /// <summary>Only the first <paramref name="counted"/> points make heaps. The others just fall into them.</summary>
    public Heaps(Columns<double> space, Buffer<int> owners, Buffer<double> weights, int counted, TileRules rules, ScratchArena arena)
    {
        this.space = space;
        Leaders = LeadersOf(space, owners, CellSide(rules.Predicate, space.Count), arena);
        (numbers, IsKept) = (arena.Rent(space.Rows, -1), arena.Rent(counted, false));
        using (arena.Open())
        {
            var (points, weight) = (arena.Rent<byte>(counted, 0), arena.Rent(counted, 0.0));
            for (int point = 0; point < counted; point++)
            {
                if (Leaders[point] is var leader && numbers[leader] >= 0)
                    continue;
                IsKept[point] = true;
                points[leader] = (byte)Math.Min(points[leader] + 1, MinPoints);
                if ((weight[leader] += weights.IsEmpty ? 1 : weights[point]) >= rules.MinPoints && points[leader] == MinPoints)
                    numbers[leader] = Count++;
            }
        }

        extremes = arena.RentPacked<(int, int)>(Count, space.Count);
        for (int axis = 0; axis < space.Count; axis++)
            FindExtremes(space[axis][..counted], extremes[axis]);
    }

    public int Count { get; }

    /// <summary>For each point, the first of its cell.</summary>
    public Buffer<int> Leaders { get; }

    /// <summary>Whether a counted point is outside the heaps, or among those that fill its heap or mark out its box.</summary>
    public Buffer<bool> IsKept { get; }

    /// <summary>The most points that a heap keeps, if so many make a quorum.</summary>
    public static double KeptRows(double quorumRows, int axes) => Math.Max(quorumRows, MinPoints) + 2 * axes;

    public static double CellSide(RadiusPredicate<double> predicate, int axes) =>
        predicate.Radius * (1 - 1e-6) / (predicate.Norm == Norm.Chebyshev ? 1 : predicate.Norm.DistanceOf(axes));

    /// <summary>The owners may be empty.</summary>
    public static Buffer<int> LeadersOf(Columns<double> space, Buffer<int> owners, double side, ScratchArena arena)
    {
        var leaders = arena.Rent<int>(space.Rows);
        using var scope = arena.Open();
        var slots = new HashSlots(space.Rows);
        var table = arena.Rent(slots.Count, -1);
        for (int point = 0; point < space.Rows; point++)
        {
            ulong hash = 0;
            for (int axis = 0; axis < space.Count; axis++)
            {
                // Adding zero turns a negative zero into the other.
                ulong cell = BitConverter.DoubleToUInt64Bits(Math.Floor(space[point, axis] / side) + 0.0);
                hash = (BitOperations.RotateLeft(hash, 29) ^ cell) * Mixer;
            }
            int slot = slots.First((hash ^ hash >> 32) * Mixer);
            while (table[slot] is >= 0 and var other && !(ShareCell(space, point, other, side) && (owners.IsEmpty || owners[point] == owners[other])))
                slot = slots.Next(slot);
            leaders[point] = table[slot] < 0 ? table[slot] = point : table[slot];
        }
        return leaders;
    }

    /// <summary>The heap that a point is in, or −1.</summary>
    public int Of(int point) => numbers[Leaders[point]];

    /// <summary>Any one of a heap's counted points.</summary>
    public int PointOf(int heap) => extremes[heap, 0].Lowest;

    public (double Low, double High) Extent(int heap, int axis) =>
        (space[extremes[heap, axis].Lowest, axis], space[extremes[heap, axis].Highest, axis]);

    private static bool ShareCell(in Columns<double> space, int first, int second, double side)
    {
        for (int axis = 0; axis < space.Count; axis++)
        {
            (double own, double other) = (space[first, axis], space[second, axis]);
            if (own != other && (Math.Floor(own / side) != Math.Floor(other / side) || Math.Abs(own / side) > MaxCells))
                return false;
        }
        return true;
    }

    private void FindExtremes(ReadOnlySpan<double> values, Span<(int Lowest, int Highest)> found)
    {
        for (int point = 0; point < values.Length; point++)
        {
            if (Of(point) is not (>= 0 and var heap))
                continue;
            ref var own = ref found[heap];
            own = Leaders[point] == point ? (point, point)
                : (values[point] < values[own.Lowest] ? point : own.Lowest, values[point] > values[own.Highest] ? point : own.Highest);
        }
        foreach (var (lowest, highest) in found)
            IsKept[lowest] = IsKept[highest] = true;
    }
}

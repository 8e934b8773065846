using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// A grid whose cells are so small that all the points in one are neighbours (Gunawan 2013). A dense cell has enough to make them all core, so
/// a few can stand for the rest. Points of different partitions never share a cell, so that each keeps some of its own.
/// </summary>
internal readonly struct DenseCells
{
    /// <summary>A cell with fewer points has too little to spare.</summary>
    private const int MinPoints = 16;

    /// <summary>Beyond this many cells from the origin, rounding could put points in the wrong one, so only equal values share one.</summary>
    private const double MaxCells = 1e9;

    private const ulong Mixer = 0x9E3779B97F4A7C15;

    private readonly Columns<double> space;

    /// <summary>By a cell's representative: its number among the dense cells, or −1.</summary>
    private readonly Buffer<int> numbers;

    /// <summary>For each dense cell, its lowest and its highest point along each axis.</summary>
    private readonly Columns<(int Lowest, int Highest)> extremes;

    /// <summary>Only the first <paramref name="counted"/> points make dense cells. The others just fall into them.</summary>
    public DenseCells(Columns<double> space, Buffer<int> owners, Buffer<double> weights, int counted, PartitionRules rules, ScratchArena arena)
    {
        this.space = space;
        Representatives = RepresentativesOf(space, owners, CellSide(rules.Predicate, space.Count), arena);
        (numbers, IsKept) = (arena.Rent(space.Rows, -1), arena.Rent(counted, false));
        using (arena.Open())
        {
            var (points, weight) = (arena.Rent<byte>(counted, 0), arena.Rent(counted, 0.0));
            for (int point = 0; point < counted; point++)
            {
                if (Representatives[point] is var representative && numbers[representative] >= 0)
                    continue;
                IsKept[point] = true;
                points[representative] = (byte)Math.Min(points[representative] + 1, MinPoints);
                if ((weight[representative] += weights.WeightOf(point)) >= rules.MinPoints && points[representative] == MinPoints)
                    numbers[representative] = Count++;
            }
        }

        extremes = arena.RentPacked<(int, int)>(Count, space.Count);
        for (int axis = 0; axis < space.Count; axis++)
            FindExtremes(space[axis][..counted], extremes[axis]);
    }

    public int Count { get; }

    /// <summary>For each point, its cell's representative, which is the cell's first point.</summary>
    public Buffer<int> Representatives { get; }

    /// <summary>Whether a counted point is outside the dense cells, or among those that fill its dense cell or mark out its box.</summary>
    public Buffer<bool> IsKept { get; }

    /// <summary>The most points that a dense cell keeps, if <paramref name="coreRows"/> neighbours make a point core.</summary>
    public static double KeptRows(double coreRows, int axes) => Math.Max(coreRows, MinPoints) + 2 * axes;

    public static double CellSide(RadiusPredicate<double> predicate, int axes) =>
        predicate.Radius * (1 - 1e-6) / (predicate.Norm == Norm.Chebyshev ? 1 : predicate.Norm.DistanceOf(axes));

    /// <summary>The owners may be empty.</summary>
    public static Buffer<int> RepresentativesOf(Columns<double> space, Buffer<int> owners, double side, ScratchArena arena)
    {
        var representatives = arena.Rent<int>(space.Rows);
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
            representatives[point] = table[slot] < 0 ? table[slot] = point : table[slot];
        }
        return representatives;
    }

    /// <summary>The dense cell that a point is in, or −1.</summary>
    public int Of(int point) => numbers[Representatives[point]];

    /// <summary>Any one of a dense cell's counted points.</summary>
    public int PointOf(int cell) => extremes[cell, 0].Lowest;

    public (double Low, double High) Extent(int cell, int axis) =>
        (space[extremes[cell, axis].Lowest, axis], space[extremes[cell, axis].Highest, axis]);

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
            if (Of(point) is not (>= 0 and var cell))
                continue;
            ref var own = ref found[cell];
            own = Representatives[point] == point ? (point, point)
                : (values[point] < values[own.Lowest] ? point : own.Lowest, values[point] > values[own.Highest] ? point : own.Highest);
        }
        foreach (var (lowest, highest) in found)
            IsKept[lowest] = IsKept[highest] = true;
    }
}

using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>The core points of one block, as bits of its first tile. In a dense block every point is core.</summary>
/// <param name="Cores">The points with enough neighbours.</param>
/// <param name="BorderCandidates">The points with too few, but with more than themselves: only they can be border points.</param>
/// <param name="Representative">If the cores are all connected within the block, the one from the lowest row; otherwise −1.</param>
internal readonly record struct BlockCores(ushort Cores, ushort BorderCandidates, int Representative);

/// <summary>
/// The first phase of DBSCAN: which points are core, and how those of a block are connected among themselves. Each such
/// group enters the union-find as one set, so later phases merge groups and not points. A thread writes only for its own blocks.
/// </summary>
internal readonly ref struct CoreGroups<T, TIndex>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TIndex : struct, IBlockIndex<T>
{
    private const int NextInOrder = 2;

    public readonly TIndex Index;
    public readonly Blocks<T> Blocks;
    public readonly RadiusPredicate<T> Predicate;
    public readonly UnionFind Sets;
    public readonly Buffer<BlockCores> OfBlock;

    /// <summary>For a core point in a block of several groups, the bits of its group.</summary>
    private readonly Buffer<ushort> groupBits;
    private readonly CoreCriterion criterion;

    public CoreGroups(in TIndex index, in RadiusPredicate<T> predicate, CoreCriterion criterion, Arena arena)
    {
        Index = index;
        Blocks = index.Blocks;
        Predicate = predicate;
        Sets = new UnionFind(arena.Rent<int>(Blocks.Rows.Length), Blocks.Rows);
        OfBlock = arena.Rent<BlockCores>(Blocks.Count);
        groupBits = arena.Rent<ushort>(Blocks.Rows.Length);
        this.criterion = criterion;
    }

    /// <summary>Removes from <paramref name="cores"/> the group of its lowest bit. Returns that group's bits and an element of its set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (uint Members, int Element) TakeGroup(int block, ref uint cores)
    {
        var (all, _, representative) = OfBlock[block];
        int element = representative >= 0 ? representative : Blocks.Starts[block] + BitOperations.TrailingZeroCount(cores);
        uint members = representative >= 0 ? all : groupBits[element];
        cores &= ~members;
        return (members, element);
    }

    public void Find(Chunk chunk)
    {
        var search = new BlockSearch<T>(Blocks, chunk.Scratch);
        for (int block = chunk.Start; block < chunk.End; block++)
        {
            int start = Blocks.Starts[block], size = Blocks.SizeOf(block);
            if (size == 0)
                OfBlock[block] = new(0, 0, -1);
            else if (size > Tile.Size || criterion.IsMetBy(Blocks.Rows.Slice(start, size)) && Blocks.Boxes.Diagonal(block, block) <= Predicate.Limit)
                OfBlock[block] = new((ushort)Tile.Bits(size), 0, RepresentWholeBlock(start, size));
            else
                OfBlock[block] = FindInTile(block, start, Tile.Bits(size), ref search);
        }
    }

    private int RepresentWholeBlock(int start, int size)
    {
        ReadOnlySpan<int> rows = Blocks.Rows.Slice(start, size);
        int representative = start + rows.IndexOf(TensorPrimitives.Min(rows));
        Sets.Attach(representative, representative);
        return representative;
    }

    private BlockCores FindInTile(int block, int start, uint points, ref BlockSearch<T> search)
    {
        Unsafe.SkipInit(out TileMasks inside);
        Tally tally = default;
        uint lacking = points & ~Count(start, points, start, points, ref inside, ref tally);
        if (lacking != 0)
            lacking = CountOutside(block, lacking, ref tally, ref search);
        if (!criterion.Weights.IsEmpty)
            lacking &= ~tally.Weights.AtLeast(criterion.MinWeight);
        foreach (int point in new SetBits(criterion.NeverCore.IsEmpty ? 0 : points))
            lacking |= criterion.NeverCore[Blocks.Rows[start + point]] ? 1u << point : 0;
        uint borderCandidates = lacking & Tile.AtLeast(tally.Counts, 2);
        uint cores = points & ~lacking;
        return new((ushort)cores, (ushort)borderCandidates, Group(start, cores, inside));
    }

    /// <summary>Counts neighbours in other blocks until each point has enough. Returns those that never do.</summary>
    private uint CountOutside(int block, uint lacking, ref Tally tally, ref BlockSearch<T> search)
    {
        // In dense data the blocks next in order supply enough, which saves the search.
        for (int step = 0; step < 2 * NextInOrder && lacking != 0; step++)
        {
            int other = block + (step % 2 == 0 ? -1 : 1) * (step / 2 + 1);
            if ((uint)other < (uint)Blocks.Count && Blocks.SizeOf(other) > 0)
                lacking = CountIn(other, block, lacking, ref tally);
        }
        int near = lacking == 0 ? 0 : Index.FindNear(block, earlierOnly: false, Predicate.OuterLimit, ref search);
        for (int i = 0; i < near && lacking != 0; i++)
        {
            if (Math.Abs(search.Found[i] - block) > NextInOrder)
                lacking = CountIn(search.Found[i], block, lacking, ref tally);
        }
        return lacking;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint CountIn(int other, int block, uint lacking, ref Tally tally)
    {
        // Where many neighbours are needed, a radius spans several blocks, and one that lies wholly within it needs no test.
        if (criterion.MinRows > Tile.Size && Blocks.Boxes.Diagonal(block, other) <= Predicate.Limit)
            return lacking & ~Tile.AddToAll(Blocks.SizeOf(other), ref tally.Counts, criterion.MinPoints);

        Unsafe.SkipInit(out TileMasks found);
        int start = Blocks.Starts[block];
        uint queries = Tile.NearBox(Blocks.Points, start, Blocks.Boxes[other], Predicate) & lacking;
        for (int tile = Blocks.Starts[other], end = Blocks.Starts[other + 1]; queries != 0 && tile < end; tile += Tile.Size)
        {
            lacking &= ~Count(start, queries, tile, Tile.Bits(end - tile), ref found, ref tally);
            queries &= lacking;
        }
        return lacking;
    }

    /// <summary>Adds the queries' neighbours among the targets to the tally, and returns the points that now surely have enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Count(int start, uint queries, int tile, uint targets, ref TileMasks found, ref Tally tally)
    {
        uint touched = Tile.Neighbors(Blocks.Points, start, queries, tile, targets, Predicate, ref found);
        uint enough = Tile.AddCounts(found, queries, ref tally.Counts, criterion.MinPoints);
        if (criterion.Weights.IsEmpty)
            return enough;
        tally.Weights.Add(found, queries, touched, Blocks.Rows.Span[tile..], criterion.Weights.Values);
        return tally.Weights.AtLeast(criterion.SafeWeight);
    }

    /// <summary>Floods the tile's cores into groups. Returns the representative if there is exactly one group.</summary>
    private int Group(int start, uint cores, in TileMasks inside)
    {
        for (uint left = cores; left != 0;)
        {
            uint members = left & (0 - left);
            for (uint visited = 0, waiting; members != left && (waiting = members & ~visited) != 0; visited |= waiting & (0 - waiting))
                members |= inside[BitOperations.TrailingZeroCount(waiting)] & left;

            long lowest = long.MaxValue;
            foreach (int point in new SetBits(members))
                lowest = Math.Min(lowest, (long)Blocks.Rows[start + point] << 32 | (uint)point);
            int representative = start + (int)lowest;
            Sets.Attach(representative, representative);
            if (members == cores)
                return representative;
            foreach (int point in new SetBits(members))
            {
                Sets.Attach(start + point, representative);
                groupBits[start + point] = (ushort)members;
            }
            left &= ~members;
        }
        return -1;
    }

    /// <summary>The neighbours that each point of a tile has found so far.</summary>
    private struct Tally
    {
        public TileMasks Counts;
        public TileWeights Weights;
    }
}

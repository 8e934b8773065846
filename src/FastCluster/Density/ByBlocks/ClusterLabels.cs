using CommunityToolkit.HighPerformance.Helpers;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Fitting;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>
/// The last phase of DBSCAN. A set's root is its first core row, so a cluster's number is the count of roots in earlier rows.
/// A border point takes the lowest number among its core neighbours.
/// </summary>
internal readonly ref struct ClusterLabels<T, TIndex>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TIndex : struct, IBlockIndex<T>
{
    private const uint Noise = uint.MaxValue;

    private readonly CoreGroups<T, TIndex> groups;
    private readonly Span<int> labels;
    private readonly Span<bool> isCore;
    private readonly BorderClaims? claims;
    private readonly Buffer<ulong> rootRows;
    private readonly Buffer<int> rootsBefore;

    private ClusterLabels(CoreGroups<T, TIndex> groups, RowFindings found, Arena arena)
    {
        this.groups = groups;
        labels = found.Labels;
        isCore = found.IsCore;
        claims = found.Claims;
        rootRows = arena.Rent(Scheduler.ChunkCount(labels.Length, 64), 0UL);
        rootsBefore = arena.Rent<int>(rootRows.Length + 1);
    }

    /// <summary>Labels the indexed rows, and returns the number of clusters.</summary>
    public static int Write(CoreGroups<T, TIndex> groups, RowFindings found, int grain, Scheduler scheduler)
    {
        var writer = new ClusterLabels<T, TIndex>(groups, found, scheduler.Scratch);
        scheduler.For(groups.Blocks.Count, 16 * grain, writer, static (ref writer, chunk) => writer.MarkRoots(chunk));
        for (int word = 0; word < writer.rootRows.Length; word++)
            writer.rootsBefore[word] = BitOperations.PopCount(writer.rootRows[word]);
        int clusters = PrefixSum.Exclusive(writer.rootsBefore);
        scheduler.For(groups.Blocks.Count, grain, writer, static (ref writer, chunk) => writer.Label(chunk));
        return clusters;
    }

    private void MarkRoots(Chunk chunk)
    {
        for (int block = chunk.Start; block < chunk.End; block++)
        {
            var (cores, _, representative) = groups.OfBlock[block];
            if (representative >= 0)
            {
                MarkIfRoot(representative);
                continue;
            }
            foreach (int point in new SetBits(cores))
                MarkIfRoot(groups.Blocks.Starts[block] + point);
        }
    }

    private void MarkIfRoot(int element)
    {
        if (groups.Sets.IsRoot(element))
            Interlocked.Or(ref rootRows[groups.Blocks.Rows[element] / 64], 1UL << groups.Blocks.Rows[element]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NumberOf(int element)
    {
        int row = groups.Blocks.Rows[groups.Sets.Find(element)];
        return rootsBefore[row >> 6] + BitOperations.PopCount(rootRows[row >> 6] & (1UL << row) - 1);
    }

    private void Label(Chunk chunk)
    {
        ref readonly var blocks = ref groups.Blocks;
        var search = new BlockSearch<T>(blocks, chunk.Scratch);
        var target = labels;
        for (int block = chunk.Start; block < chunk.End; block++)
        {
            ReadOnlySpan<int> rows = blocks.Rows.Slice(blocks.Starts[block], blocks.SizeOf(block));
            var own = groups.OfBlock[block];
            if (own.Representative >= 0 && own.Cores == Tile.Bits(rows.Length))
            {
                int number = NumberOf(own.Representative);
                foreach (int row in rows)
                    target[row] = number;
            }
            else
            {
                LabelTile(block, rows, ref search);
            }
            for (int point = 0; !isCore.IsEmpty && point < rows.Length; point++)
                isCore[rows[point]] = BitHelper.HasFlag((uint)own.Cores, point % Tile.Size);
        }
    }

    private void LabelTile(int block, ReadOnlySpan<int> rows, ref BlockSearch<T> search)
    {
        Unsafe.SkipInit(out TileMasks numbers);
        ((Span<uint>)numbers).Fill(Noise);
        var own = groups.OfBlock[block];
        for (uint left = own.Cores; left != 0;)
        {
            var (members, element) = groups.TakeGroup(block, ref left);
            uint number = (uint)NumberOf(element);
            foreach (int point in new SetBits(members))
                numbers[point] = number;
        }
        if (own.BorderCandidates != 0)
        {
            AssignBorders(block, block, ref numbers);
            foreach (int other in search.Found.Slice(0, groups.Index.FindNear(block, earlierOnly: false, groups.Predicate.OuterLimit, ref search)))
                AssignBorders(block, other, ref numbers);
        }
        for (int point = 0; point < rows.Length; point++)
            labels[rows[point]] = (int)numbers[point];
    }

    /// <summary>Lowers the numbers of the block's border candidates to those of their core neighbours in <paramref name="other"/>.</summary>
    private void AssignBorders(int block, int other, ref TileMasks numbers)
    {
        Unsafe.SkipInit(out TileMasks found);
        ref readonly var blocks = ref groups.Blocks;
        var theirs = groups.OfBlock[other];
        int start = blocks.Starts[block];
        uint candidates = groups.OfBlock[block].BorderCandidates;
        uint queries = theirs.Cores == 0 ? 0 : Tile.NearBox(blocks.Points, start, blocks.Boxes[other], groups.Predicate) & candidates;
        if (queries != 0 && theirs.Representative >= 0)
        {
            uint offered = (uint)NumberOf(theirs.Representative);
            foreach (int point in new SetBits(queries))
                queries = BitHelper.SetFlag(queries, point, BorderClaims.Matters(claims, numbers[point], offered));
        }
        for (int tile = blocks.Starts[other], end = blocks.Starts[other + 1]; queries != 0 && tile < end; tile += Tile.Size)
        {
            if (Tile.Neighbors(blocks.Points, start, queries, tile, theirs.Cores & Tile.Bits(end - tile), groups.Predicate, ref found) == 0)
                continue;
            foreach (int point in new SetBits(queries))
            {
                for (uint touched = found[point]; touched != 0; queries &= ~(1u << point))
                {
                    uint offered = (uint)NumberOf(groups.TakeGroup(other, ref touched).Element);
                    claims?.Note(blocks.Rows[start + point], numbers[point], offered);
                    numbers[point] = Math.Min(numbers[point], offered);
                }
            }
        }
    }
}

using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Density;

/// <summary>The second phase of DBSCAN: merges groups of core points that are neighbours across blocks.</summary>
internal static class CoreLinks<T, TIndex>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TIndex : struct, IBlockIndex<T>
{
    /// <summary>Each block looks only at those before it. They are mostly merged already, so one contact settles them all.</summary>
    public static void Merge(in CoreGroups<T, TIndex> groups, Chunk chunk)
    {
        ref readonly var blocks = ref groups.Blocks;
        var search = new BlockSearch<T>(blocks, chunk.Scratch);
        for (int block = chunk.Start; block < chunk.End; block++)
        {
            var own = groups.OfBlock[block];
            if (own.Cores == 0)
                continue;
            int near = groups.Index.FindNear(block, earlierOnly: true, groups.Predicate.OuterLimit, ref search), deferred = 0;
            int root = own.Representative;
            foreach (int other in search.Found.Slice(0, near))
            {
                var theirs = groups.OfBlock[other];
                bool areSingleGroups = (own.Representative | theirs.Representative) >= 0;
                if (theirs.Cores == 0 || areSingleGroups && groups.Sets.AreInOneSet(ref root, theirs.Representative))
                    continue;
                if (blocks.SizeOf(other) <= Tile.Size)
                    MergeWithTile(groups, block, other);
                else if (blocks.SizeOf(block) <= Tile.Size)
                    MergeWithTile(groups, other, block);
                else if (FirstTilesTouch(groups, block, other))
                    groups.Sets.Union(own.Representative, theirs.Representative);
                else
                    search.Found[deferred++] = other;
            }
            foreach (int other in search.Found.Slice(0, deferred))
            {
                var theirs = groups.OfBlock[other];
                bool areApart = !groups.Sets.AreInOneSet(ref root, theirs.Representative);
                if (areApart && BichromaticPair<T>.Exists(blocks, block, other, groups.Predicate, chunk.Scratch))
                    groups.Sets.Union(own.Representative, theirs.Representative);
            }
        }
    }

    private static bool FirstTilesTouch(in CoreGroups<T, TIndex> groups, int first, int second)
    {
        Unsafe.SkipInit(out TileMasks found);
        ref readonly var blocks = ref groups.Blocks;
        uint all = Tile.Bits(Tile.Size);
        return Tile.Neighbors(blocks.Points, blocks.Starts[first], all, blocks.Starts[second], all, groups.Predicate, ref found) != 0;
    }

    /// <summary>Merges the groups of any block with those of <paramref name="target"/>, which is one tile.</summary>
    private static void MergeWithTile(in CoreGroups<T, TIndex> groups, int block, int target)
    {
        Unsafe.SkipInit(out TileMasks found);
        ref readonly var blocks = ref groups.Blocks;
        var own = groups.OfBlock[block];
        uint targets = groups.OfBlock[target].Cores;
        for (int tile = blocks.Starts[block], end = blocks.Starts[block + 1]; targets != 0 && tile < end; tile += Tile.Size)
        {
            uint queries = Tile.NearBox(blocks.Points, tile, blocks.Boxes[target], groups.Predicate) & own.Cores & Tile.Bits(end - tile);
            uint touched =
                queries == 0 ? 0 : Tile.Neighbors(blocks.Points, tile, queries, blocks.Starts[target], targets, groups.Predicate, ref found);
            if (touched == 0)
                continue;
            if (own.Representative >= 0)
            {
                targets &= ~MergeGroups(groups, own.Representative, target, touched);
                continue;
            }
            for (uint left = queries; left != 0;)
            {
                var (members, element) = groups.TakeGroup(block, ref left);
                touched = 0;
                foreach (int point in new SetBits(members & queries))
                    touched |= found[point];
                MergeGroups(groups, element, target, touched);
            }
        }
    }

    /// <summary>
    /// Merges <paramref name="element"/> with every group of <paramref name="target"/> that has a touched point, and returns their bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint MergeGroups(in CoreGroups<T, TIndex> groups, int element, int target, uint touched)
    {
        uint merged = 0;
        while (touched != 0)
        {
            var (members, other) = groups.TakeGroup(target, ref touched);
            groups.Sets.Union(element, other);
            merged |= members;
        }
        return merged;
    }
}

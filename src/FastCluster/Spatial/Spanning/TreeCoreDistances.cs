using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>For each point of a tree whose leaves are tiles, the reduced distance to its kth nearest, itself included.</summary>
internal static unsafe class TreeCoreDistances
{
    /// <summary>Up to this rank it is quicker to keep the nearest in order than to select among them.</summary>
    private const int MaxSortedRank = 160;

    /// <summary>Writes one for each position in the leaves, which is infinite where there is no point. There must be enough points.</summary>
    public static void Find(in KdIndex<double> tree, int rank, Buffer<double> cores, Scheduler scheduler)
    {
        scheduler.For(tree.Blocks.Count, LeafSearch.Grain(tree), (Tree: tree, Rank: rank, Cores: cores), static (ref job, chunk) =>
            Simd.Run<double, bool, Kernel>(job.Tree.Blocks.Boxes.Norm, new(job.Tree, job.Rank, job.Cores, chunk))
        );
        cores.Span[tree.Count..].Fill(double.PositiveInfinity);
    }

    private readonly struct Kernel(KdIndex<double> tree, int rank, Buffer<double> cores, Chunk chunk) : INormKernel<double, bool>
    {
        public bool Run<TLanes, TNorm>()
            where TLanes : struct, ILanes<TLanes, double>
            where TNorm : struct, INorm
        {
            if (rank <= MaxSortedRank)
                Search<TLanes, TNorm, SortedDistances<TLanes>>(new(rank, chunk.Scratch));
            else
                Search<TLanes, TNorm, SelectedDistances>(new(rank, chunk.Scratch));
            return true;
        }

        private void Search<TLanes, TNorm, TSmallest>(TSmallest smallest)
            where TLanes : struct, ILanes<TLanes, double>
            where TNorm : struct, INorm
            where TSmallest : struct, ISmallestDistances
        {
            var search = new LeafSearch<TLanes, TNorm>(tree, chunk.Scratch);
            for (int leaf = chunk.Start; leaf < chunk.End; leaf++)
            {
                smallest.Reset(tree.Blocks.SizeOf(leaf));
                var collector = new Collector<TLanes, TSmallest>(smallest, tree.Count, Tile.Bits(tree.Blocks.SizeOf(leaf)));
                search.Run(leaf, ref collector);
                smallest.Finish();
                new Span<double>(smallest.Limits, Tile.Size).CopyTo(cores.Slice(leaf * Tile.Size, Tile.Size));
            }
        }
    }

    /// <summary>Ties with the kth so far are not wanted, which is what ends a search among duplicates at once.</summary>
    private struct Collector<TLanes, TSmallest>(TSmallest smallest, int points, uint queries) : ILeafCollector<TLanes>
        where TLanes : struct, ILanes<TLanes, double>
        where TSmallest : struct, ISmallestDistances
    {
        private readonly double* limits = smallest.Limits;
        private double maxLimit = double.PositiveInfinity;

        /// <summary>The queries that have been given reduced distances from this leaf.</summary>
        private uint added;

        public readonly uint Open => queries;

        public readonly bool Rejects(int box, double lowerBound) => lowerBound >= maxLimit;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly uint Wanting(int box, int first, TLanes toBox) =>
            TLanes.AtMost(TLanes.Load(limits + first), toBox) ^ (1u << TLanes.Count) - 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(int query, int start, double* distances)
        {
            uint nearer = ~LeafSearch.AtLeast(distances, TLanes.Of(limits[query])) & Tile.Bits(points - start);
            if (nearer == 0)
                return;
            smallest.Add(query, distances, nearer);
            added |= 1u << query;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void EndLeaf()
        {
            if (added == 0)
                return;
            smallest.Flush(added);
            (added, maxLimit) = (0, LeafSearch.Greatest<TLanes>(limits));
        }
    }
}

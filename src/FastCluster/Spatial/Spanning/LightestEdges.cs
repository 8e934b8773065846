using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// Finds, for each point that could have its component's lightest edge, the lightest from it to another component. Threads race to lower
/// the upper bounds, which changes how much is searched but not what is found: an edge that only ties with an upper bound is still wanted, and of a
/// point's equal edges the first in the search's fixed order stays.
/// </summary>
/// <remarks>An upper bound only falls, atomically, so a stale one is merely loose. All else that it writes is the chunk's own.</remarks>
/// <param name="components">The components, whose lower bounds, partners and upper bounds it updates.</param>
/// <param name="largest">A component that need not find an edge.</param>
/// <param name="chunk">The leaves to search from.</param>
internal readonly unsafe struct LightestEdges(Components components, int largest, Chunk chunk) : INormKernel<double, bool>
{
    public bool Run<TLanes, TNorm>()
        where TLanes : struct, ILanes<TLanes, double>
        where TNorm : struct, INorm
    {
        var search = new LeafSearch<TLanes, TNorm>(components.Tree, chunk.Scratch);
        var collector = new Collector<TLanes>(components, largest, chunk.Scratch);
        for (int leaf = chunk.Start; leaf < chunk.End; leaf++)
        {
            if (!collector.TryBegin(leaf))
                continue;
            search.Run(leaf, ref collector);
            collector.End(leaf);
        }
        return true;
    }

    private struct Collector<TLanes>(Components all, int largest, Arena arena) : ILeafCollector<TLanes>
        where TLanes : struct, ILanes<TLanes, double>
    {
        /// <summary>The limit of a query that wants nothing.</summary>
        private const double Closed = -1;

        /// <summary>
        /// For each query: the heaviest edge that it wants, the lightest that it has, and a bound on those in the boxes passed over.
        /// </summary>
        private readonly double* limits = arena.Rent<double>(Tile.Size).Pointer,
            best = arena.Rent<double>(Tile.Size).Pointer,
            passed = arena.Rent<double>(Tile.Size).Pointer;

        /// <summary>The queries' components, lower bounds and partners.</summary>
        private double* own, lowerBounds;
        private int* partners;

        /// <summary>The greatest limit, and a bound on the edges into the boxes that were passed over for all queries at once.</summary>
        private double maxLimit, passedByAll;

        /// <summary>The component that all the queries are in, or a number that no box has.</summary>
        private int shared;
        private uint searching;
        private bool hasImproved;

        public uint Open { get; private set; }

        /// <summary>Returns false if no point of the leaf needs a search.</summary>
        public bool TryBegin(int leaf)
        {
            shared = all.OfBox[leaf] == Components.Several ? int.MinValue : all.OfBox[leaf];
            if (shared == largest || shared >= 0 && all.LeafLowerBounds[leaf] > all.UpperBounds[shared])
                return false;
            int start = leaf * Tile.Size;
            own = all.OfPoint.Pointer + start;
            lowerBounds = all.LowerBounds.Pointer + start;
            partners = all.Partners.Pointer + start;

            uint asking = 0;
            for (int query = 0; query < Tile.Size; query++)
            {
                int component = double.ConvertToIntegerNative<int>(own[query]);
                limits[query] = all.UpperBounds.Pointer[component];
                asking |= (lowerBounds[query] <= limits[query] & component != largest ? 1u : 0) << query;
            }
            Open = searching = asking & ~all.HavePartners[leaf] & Tile.Bits(all.Tree.Count - start);
            if (Open == 0)
                return false;
            for (int first = 0; first < Tile.Size; first += TLanes.Count)
            {
                TLanes.Select(TLanes.OfBits(Open >> first), TLanes.Load(limits + first), TLanes.Of(Closed)).Store(limits + first);
                TLanes.Of(double.PositiveInfinity).Store(best + first);
                TLanes.Of(double.PositiveInfinity).Store(passed + first);
            }
            (maxLimit, passedByAll) = (LeafSearch.Greatest<TLanes>(limits), double.PositiveInfinity);
            return true;
        }

        public readonly void End(int leaf)
        {
            uint found = 0;
            foreach (int query in new SetBits(searching))
            {
                // A query's best is its lightest edge, and the first of those, unless a box that was passed over could hold as light a one.
                double weight = best[query],
                    unseen = (Open >> query & 1) == 0 ? double.PositiveInfinity : double.MinNative(passed[query], passedByAll);
                double upperBound = all.Lower(double.ConvertToIntegerNative<int>(own[query]), weight);
                found |= (weight < unseen | weight <= upperBound ? 1u : 0) << query;
                lowerBounds[query] = double.MaxNative(lowerBounds[query], double.MinNative(weight, unseen));
            }
            all.HavePartners[leaf] |= found;
            all.LeafLowerBounds[leaf] = Least(lowerBounds);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Rejects(int box, double lowerBound)
        {
            if (all.OfBox.Pointer[box] == shared)
                return true;
            double least = double.MaxNative(lowerBound, all.BoxCores.Pointer[box]);
            if (least <= maxLimit)
                return false;
            passedByAll = double.MinNative(passedByAll, least);
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly uint Wanting(int box, int first, TLanes toBox)
        {
            TLanes never = TLanes.Of(double.PositiveInfinity),
                limit = TLanes.Min(TLanes.Load(limits + first), TLanes.Of(double.MaxValue));
            var least = TLanes.Max(toBox, TLanes.Of(all.BoxCores.Pointer[box]));
            least = TLanes.IfEqual(TLanes.Load(own + first), TLanes.Of(all.OfBox.Pointer[box]), never, least);
            TLanes.Min(TLanes.Load(passed + first), TLanes.IfLess(limit, least, least, never)).Store(passed + first);
            return TLanes.AtMost(least, limit);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(int query, int start, double* distances)
        {
            double* cores = all.Cores.Pointer + start, others = all.OfPoint.Pointer + start;
            TLanes component = TLanes.Of(own[query]), never = TLanes.Of(double.PositiveInfinity), lightest = never;
            for (int first = 0; first < Tile.Size; first += TLanes.Count)
            {
                var weights = TLanes.IfEqual(
                    component, TLanes.Load(others + first), never, TLanes.Max(TLanes.Load(distances + first), TLanes.Load(cores + first))
                );
                weights.Store(distances + first);
                lightest = TLanes.Min(lightest, weights);
            }

            // A lower bound is never under the point's reduced core distance, nor over an edge to another component.
            double weight = double.MaxNative(TLanes.Least(lightest), lowerBounds[query]);
            if (weight < best[query])
                Improve(query, start, distances, weight);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void EndLeaf()
        {
            if (hasImproved)
                (maxLimit, hasImproved) = (LeafSearch.Greatest<TLanes>(limits), false);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static double Least(double* values)
        {
            var least = TLanes.Load(values);
            for (int first = TLanes.Count; first < Tile.Size; first += TLanes.Count)
                least = TLanes.Min(least, TLanes.Load(values + first));
            return TLanes.Least(least);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Improve(int query, int start, double* weights, double weight)
        {
            // Doubles that are not negative sort as their bits do.
            long bits = BitConverter.DoubleToInt64Bits(weight);
            uint asLight = ~LeafSearch.AtLeast(weights, TLanes.Of(BitConverter.Int64BitsToDouble(bits + 1)));
            partners[query] = start + BitOperations.TrailingZeroCount(asLight);
            (best[query], hasImproved) = (weight, true);
            if (weight == lowerBounds[query])
                (limits[query], Open) = (Closed, Open & ~(1u << query));
            else
                limits[query] = double.MinNative(limits[query], BitConverter.Int64BitsToDouble(bits - 1));
        }
    }
}

using System.Runtime.CompilerServices;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>For each point of a tree, the measure to its kth nearest, itself included.</summary>
internal static unsafe class CoreMeasures
{
    /// <summary>Up to this rank it is quicker to keep the nearest in order than to select among them.</summary>
    private const int MaxSortedRank = 96;

    /// <summary>Writes them in the tree's order. The rank is at most the number of points.</summary>
    public static void Find(in KdIndex<double> tree, int rank, Buffer<double> cores, Scheduler scheduler) =>
        scheduler.For(tree.Blocks.Count, LaneSearch.Grain(tree), (Tree: tree, Rank: rank, Cores: cores), static (ref job, chunk) =>
            Simd.Run<double, bool, Kernel>(job.Tree.Blocks.Boxes.Norm, new(job.Tree, job.Rank, job.Cores, chunk))
        );

    private readonly struct Kernel(KdIndex<double> tree, int rank, Buffer<double> cores, Chunk chunk) : INormKernel<double, bool>
    {
        public bool Run<TLanes, TNorm>()
            where TLanes : struct, ILanes<TLanes, double>
            where TNorm : struct, INorm
        {
            if (rank <= MaxSortedRank)
                Search<TLanes, TNorm, Sorted<TLanes>>(new(rank, chunk.Scratch));
            else
                Search<TLanes, TNorm, Selected<TLanes>>(new(rank, chunk.Scratch));
            return true;
        }

        private void Search<TLanes, TNorm, TNearest>(TNearest nearest)
            where TLanes : struct, ILanes<TLanes, double>
            where TNorm : struct, INorm
            where TNearest : struct, INearest<TLanes>
        {
            var search = new LaneSearch<TLanes, TNorm>(tree, chunk.Scratch);
            for (int start = tree.Blocks.Starts[chunk.Start], end = tree.Blocks.Starts[chunk.End]; start < end; start += TLanes.Count)
            {
                int count = Math.Min(TLanes.Count, end - start);
                nearest.Reset();
                search.Run(start, count, ref nearest);
                nearest.Finish()[..count].CopyTo(cores.Slice(start, count));
            }
        }
    }

    /// <summary>Ties with the kth so far are not wanted, which is what ends a search among duplicates at once.</summary>
    private interface INearest<TLanes> : ILaneCollector<TLanes>
        where TLanes : struct, ILanes<TLanes, double>
    {
        void Reset();

        /// <summary>Each lane's kth measure.</summary>
        ReadOnlySpan<double> Finish();
    }

    /// <summary>Keeps a vector for each rank. A new one sinks through them by minima and maxima, with no branch.</summary>
    private readonly struct Sorted<TLanes> : INearest<TLanes>
        where TLanes : struct, ILanes<TLanes, double>
    {
        private readonly double* first,
            last;

        public Sorted(int rank, Arena arena)
        {
            first = arena.Rent<double>(rank * TLanes.Count).Pointer;
            last = first + (rank - 1) * TLanes.Count;
        }

        public void Reset()
        {
            for (double* kept = first; kept <= last; kept += TLanes.Count)
                TLanes.Of(double.PositiveInfinity).Store(kept);
        }

        public ReadOnlySpan<double> Finish() => new(last, TLanes.Count);

        public bool Ignores(int box) => false;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Wants(int box, TLanes gaps) => TLanes.AtMost(TLanes.Load(last), gaps) != (1u << TLanes.Count) - 1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(int start, int count, double* measures)
        {
            var limits = TLanes.Load(last);
            double* end = measures;
            for (int point = 0; point < count; point++)
            {
                var own = TLanes.Load(measures + point * TLanes.Count);
                own.Store(end);
                end += (TLanes.AtMost(limits, own) != (1u << TLanes.Count) - 1 ? 1 : 0) * TLanes.Count;
            }

            // Four sink together, and those that are lacking are too far to stay.
            for (int spare = 0; spare < 3; spare++)
                limits.Store(end + spare * TLanes.Count);
            for (; measures < end; measures += 4 * TLanes.Count)
            {
                TLanes a = TLanes.Load(measures),
                    b = TLanes.Load(measures + TLanes.Count),
                    c = TLanes.Load(measures + 2 * TLanes.Count),
                    d = TLanes.Load(measures + 3 * TLanes.Count);
                for (double* kept = first, stop = last; kept <= stop; kept += TLanes.Count)
                    Lesser(Lesser(Lesser(Lesser(TLanes.Load(kept), ref a), ref b), ref c), ref d).Store(kept);
            }
        }

        /// <summary>Returns the lesser in each lane, and leaves the greater to sink on.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TLanes Lesser(TLanes kept, ref TLanes sinking)
        {
            var lesser = TLanes.Min(kept, sinking);
            sinking = TLanes.Max(kept, sinking);
            return lesser;
        }
    }

    /// <summary>Keeps a list for each lane, and cuts it back to the nearest whenever it has grown by half.</summary>
    private readonly struct Selected<TLanes>(int rank, Arena arena) : INearest<TLanes>
        where TLanes : struct, ILanes<TLanes, double>
    {
        private readonly Columns<double> lists = arena.RentColumns<double>(checked(rank + rank / 2), TLanes.Count);
        private readonly Buffer<int> counts = arena.Rent<int>(TLanes.Count);
        private readonly Buffer<double> limits = arena.Rent<double>(TLanes.Count);

        public void Reset()
        {
            counts.Span.Clear();
            limits.Span.Fill(double.PositiveInfinity);
        }

        public ReadOnlySpan<double> Finish()
        {
            for (int lane = 0; lane < TLanes.Count; lane++)
                CutBack(lane);
            return limits;
        }

        public bool Ignores(int box) => false;

        public bool Wants(int box, TLanes gaps) => Nearer(gaps) != 0;

        public void Take(int start, int count, double* measures)
        {
            for (int point = 0; point < count; point++, measures += TLanes.Count)
            {
                foreach (int lane in new SetBits(Nearer(TLanes.Load(measures))))
                {
                    lists[counts[lane]++, lane] = measures[lane];
                    if (counts[lane] == lists.Rows)
                        CutBack(lane);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private uint Nearer(TLanes measures) => TLanes.AtMost(TLanes.Load(limits.Pointer), measures) ^ (1u << TLanes.Count) - 1;

        private void CutBack(int lane)
        {
            limits[lane] = Selection.KeepSmallest(lists[lane][..counts[lane]], rank);
            counts[lane] = rank;
        }
    }
}

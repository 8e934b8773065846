using System.Numerics;
using FastCluster.Data;
using FastCluster.Spatial.Pairs;
using FastCluster.Threading;

namespace FastCluster.Spatial.Wide;

/// <summary>For each point of a <see cref="WideIndex"/>, the measure to its kth nearest, itself included.</summary>
internal static class WideCores
{
    private const int MaxListed = 16;

    /// <summary>There must be enough points. Returns a column for each, of some points that are no farther than that.</summary>
    public static Columns<int> Find<T>(in WideSearch<T> search, int rank, Buffer<double> cores, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var nearest = scheduler.Scratch.RentPacked<int>(Math.Min(rank, MaxListed), search.Index.Blocks.Rows.Length);
        scheduler.For(search.Index.Blocks.Count, 1, (Search: search, Rank: rank, Cores: cores, Nearest: nearest), static (ref job, chunk) =>
        {
            var blocks = job.Search.Index.Blocks;
            var queries = blocks.PointsOf(chunk.Index, chunk.Scratch);
            var collector = new Collector(blocks, chunk.Scratch.RentPacked<(double, int)>(job.Rank, queries.Length));
            job.Search.Run(queries, ref collector, chunk.Scratch);
            for (int query = 0; query < queries.Length; query++)
            {
                job.Cores[queries[query]] = collector.LimitOf(query);
                for (int at = 0; at < job.Nearest.Rows; at++)
                    job.Nearest[at, queries[query]] = collector.Heaps[at, query].Point;
            }
        });
        return nearest;
    }

    private readonly struct Collector : IWideCollector
    {
        private readonly BlockOrder blocks;

        public Collector(BlockOrder blocks, Columns<(double Measure, int Point)> heaps)
        {
            (this.blocks, Heaps) = (blocks, heaps);
            heaps.Flat.Fill((double.PositiveInfinity, -1));
        }

        /// <summary>Each query's nearest so far, with the farthest of them first.</summary>
        public Columns<(double Measure, int Point)> Heaps { get; }

        public double LimitOf(int query) => Heaps[0, query].Measure;

        public ulong WantedIn(int block) => blocks.BitsOf(block);

        public bool Wants(int query, int point) => true;

        public void Take(int query, int point, double measure)
        {
            var heap = Heaps[query];
            int hole = 0;
            for (int child = 1; child < heap.Length; hole = child, child = 2 * child + 1)
            {
                child += child + 1 < heap.Length && heap[child + 1].Measure > heap[child].Measure ? 1 : 0;
                if (heap[child].Measure <= measure)
                    break;
                heap[hole] = heap[child];
            }
            heap[hole] = (measure, point);
        }
    }
}

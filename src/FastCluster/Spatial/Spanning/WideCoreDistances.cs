using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>For each point of a <see cref="WideIndex"/>, the reduced distance to its kth nearest, itself included.</summary>
internal static class WideCoreDistances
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
            var collector = new Collector(blocks, chunk.Scratch.RentPacked<Candidate<double>>(job.Rank, queries.Length));
            job.Search.Run(queries, ref collector, chunk.Scratch);
            for (int query = 0; query < queries.Length; query++)
            {
                job.Cores[queries[query]] = collector.LimitOf(query);
                for (int at = 0; at < job.Nearest.Rows; at++)
                    job.Nearest[at, queries[query]] = collector.Heaps[at, query].Row;
            }
        });
        return nearest;
    }

    private readonly struct Collector : IWideCollector
    {
        private readonly BlockOrder blocks;

        public Collector(BlockOrder blocks, Columns<Candidate<double>> heaps)
        {
            (this.blocks, Heaps) = (blocks, heaps);
            heaps.Flat.Fill(new(Row: -1, double.PositiveInfinity));
        }

        /// <summary>Each query's nearest so far, with the farthest of them first.</summary>
        public Columns<Candidate<double>> Heaps { get; }

        public double LimitOf(int query) => Heaps[0, query].Distance;

        public ulong WantedIn(int block) => blocks.BitsOf(block);

        public bool Wants(int query, int point) => true;

        public void Take(int query, int point, double reduced) => NearestPoints<double>.ReplaceTop(Heaps[query], new(point, reduced));
    }
}

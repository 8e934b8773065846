using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>Picks the few points that thinning dropped but that change a label, by joining two clusters or making a point core.</summary>
/// <param name="space">The queries, and then the points to pick from.</param>
/// <param name="weights">Empty if there are none.</param>
/// <param name="clusters">For each point that is known to be core, its provisional cluster; otherwise −1.</param>
/// <param name="queries">The number of the queries.</param>
/// <param name="rules">What makes neighbours, and a core point.</param>
internal readonly struct Contacts(Columns<double> space, Buffer<double> weights, Buffer<int> clusters, int queries, PartitionRules rules)
{
    /// <summary>Lists a pair of neighbours for any two clusters that touch; and for a query in none, up to min-points in each.</summary>
    public Buffer<int> Find(Scheduler scheduler)
    {
        var isPicked = scheduler.Scratch.Rent(space.Rows, false);
        var present = new SortedSet<int>();
        for (int point = queries, last = -1; point < space.Rows; last = clusters[point++])
        {
            if (clusters[point] >= 0 && clusters[point] != last)
                present.Add(clusters[point]);
        }
        foreach (int cluster in present)
            PickFrom(cluster, isPicked, scheduler);
        return RowSelection.Where(space.Rows, isPicked, scheduler, static (in isPicked, point) => isPicked[point]);
    }

    private void PickFrom(int cluster, Buffer<bool> isPicked, Scheduler scheduler)
    {
        var (arena, predicate) = (scheduler.Scratch, rules.Predicate);
        using var scope = arena.Open();
        var targets = RowSelection.Where(space.Rows, (Clusters: clusters, Cluster: cluster, First: queries), scheduler, static (in job, point) =>
            point >= job.First && job.Clusters[point] == job.Cluster
        );
        var box = Box.Around(space, targets);

        KdIndex<double> index = default;
        var joined = new HashSet<int> { cluster };
        Span<double> point = arena.Rent<double>(space.Count);
        for (int query = 0; query < queries; query++)
        {
            scheduler.Cancellation.ThrowIfCancellationRequested();
            if (joined.Contains(clusters[query]) || !box.IsWithinRadius(space, query, predicate))
                continue;
            if (index.Count == 0)
                index = new KdIndexBuilder<double>(space, KdIndex<double>.PointLeafSize, predicate.Norm).Build(targets, arena, scheduler);

            space.ReadRow(query, point);
            var witnesses = new Witnesses(point, predicate, weights, clusters[query] < 0 ? rules.MinPoints : 0, isPicked);
            index.Search(point, ref witnesses);
            isPicked[query] |= witnesses.HasAny;
            if (witnesses.HasAny && clusters[query] >= 0)
                joined.Add(clusters[query]);
        }
    }

    /// <summary>Picks at least one neighbour, and goes on until they have the needed weight.</summary>
    private ref struct Witnesses(
        ReadOnlySpan<double> point, RadiusPredicate<double> predicate, Buffer<double> weights, double needed, Buffer<bool> isPicked
    ) : IPointCollector<double>
    {
        private readonly ReadOnlySpan<double> point = point;
        private double weight;

        public bool HasAny { get; private set; }

        public readonly double Limit => HasAny && weight >= needed ? -1 : predicate.OuterLimit;

        public void Take(scoped in Blocks<double> blocks, int start, ulong found, scoped in RunValues<double> distances)
        {
            foreach (int at in new SetBits(found))
            {
                if (Limit < 0 || !predicate.Contains(blocks.Points, start + at, point))
                    continue;
                int witness = blocks.Rows[start + at];
                (isPicked[witness], HasAny) = (true, true);
                weight += weights.WeightOf(witness);
            }
        }
    }
}

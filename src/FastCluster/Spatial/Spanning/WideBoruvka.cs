using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>
/// The minimum spanning tree of mutual reachability over a <see cref="WideIndex"/>, in Borůvka's rounds. A search here may cost as much
/// whatever its limit, so a point that searches finds its very lightest edge, which then stands as its lower bound for many rounds.
/// </summary>
internal readonly struct WideBoruvka<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly WideSearch<T> search;
    private readonly Columns<int> nearest;
    private readonly Buffer<double> cores;
    private readonly Buffer<int> componentOf;

    /// <summary>For each point: a lower bound on its edges to other components, and the lightest of those that it knows.</summary>
    private readonly Buffer<double> lowerBounds;
    private readonly Buffer<(double Weight, int To)> best;

    private WideBoruvka(in WideSearch<T> search, Buffer<double> cores, Columns<int> nearest, Arena arena)
    {
        (this.search, this.cores, this.nearest) = (search, cores, nearest);
        (componentOf, lowerBounds) = (arena.Rent<int>(cores.Length), arena.Copy<double>(cores));
        best = arena.Rent(cores.Length, (double.PositiveInfinity, 0));
    }

    /// <summary>
    /// Writes an edge for each point but one, in no order. Its ends are positions in the index, and its weight is a reduced distance.
    /// </summary>
    public static void Span(in WideSearch<T> search, Buffer<double> cores, Columns<int> nearest, Buffer<TreeEdge> edges, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var spanning = new WideBoruvka<T>(search, cores, nearest, scheduler.Scratch);
        for (int count = spanning.MergeCopies(edges); count > 1;)
            count = spanning.Round(count, edges.Span[(cores.Length - count)..], scheduler);
    }

    /// <summary>
    /// No edge of a copy is lighter than that to its original, which weighs their core distance. The original has all its other edges, so
    /// a copy never searches. Returns the number of components that this leaves.
    /// </summary>
    private int MergeCopies(Span<TreeEdge> edges)
    {
        int count = 0;
        for (int point = 0; point < cores.Length; point++)
        {
            int original = search.Duplicates.Originals[point];
            componentOf[point] = original == point ? count++ : componentOf[original];
            if (original != point)
                (edges[point - count], lowerBounds[point]) = (new(point, original, cores[point]), double.PositiveInfinity);
        }
        return count;
    }

    /// <summary>Every component but the largest takes its lightest edge. Returns how many are left.</summary>
    private int Round(int count, Span<TreeEdge> edges, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var numbers = scheduler.Scratch.Rent(count, 0);
        foreach (int component in componentOf)
            numbers[component]++;
        int largest = TensorPrimitives.IndexOfMax<int>(numbers);

        scheduler.For(cores.Length, Scheduler.LightGrain / 4, this, static (ref self, chunk) => self.RecallEdges(chunk));
        var ends = Lightest(count, scheduler.Scratch);
        var candidates = RowSelection.Where(cores.Length, (Self: this, Ends: ends, Largest: largest), scheduler, static (in job, point) =>
            job.Self.componentOf[point] is var own && own != job.Largest && job.Self.lowerBounds[point] < job.Self.best[job.Ends[own]].Weight
        );
        scheduler.For(candidates.Length, BlockOrder.MaxSize, (Self: this, Points: candidates), static (ref job, chunk) =>
            job.Self.Search(job.Points.Slice(chunk.Start, chunk.Length), chunk.Scratch)
        );

        ends = Lightest(count, scheduler.Scratch);
        var sets = new SerialUnionFind(numbers);
        for (int component = 0, taken = 0; component < count; component++)
        {
            if (component != largest && best[ends[component]] is var (weight, to) && sets.Union(component, componentOf[to]))
                edges[taken++] = new(ends[component], to, weight);
        }
        int left = sets.Number();
        foreach (ref int component in componentOf)
            component = numbers[component];
        return left;
    }

    /// <summary>Drops the edges that are now inside a component, and tries each point's nearest in their place.</summary>
    private void RecallEdges(Chunk chunk)
    {
        for (int point = chunk.Start; point < chunk.End; point++)
        {
            if (componentOf[best[point].To] == componentOf[point])
                best[point].Weight = double.PositiveInfinity;
            foreach (int other in nearest[point])
            {
                if (componentOf[other] != componentOf[point] && Math.Max(cores[point], cores[other]) is var weight && weight < best[point].Weight)
                    best[point] = (weight, other);
            }
        }
    }

    /// <summary>For each component, the first of its points that knows the lightest edge.</summary>
    private Buffer<int> Lightest(int count, Arena arena)
    {
        var ends = arena.Rent(count, -1);
        for (int point = 0; point < cores.Length; point++)
        {
            ref int end = ref ends[componentOf[point]];
            end = end < 0 || best[point].Weight < best[end].Weight ? point : end;
        }
        return ends;
    }

    private void Search(Buffer<int> queries, Arena arena)
    {
        var collector = new Collector(this, queries);
        search.Run(queries, ref collector, arena);
        foreach (int point in queries)
            lowerBounds[point] = best[point].Weight;
    }

    private readonly struct Collector : IWideCollector
    {
        private readonly WideBoruvka<T> all;
        private readonly Buffer<int> queries;

        /// <summary>The component that all the queries are in, or −1.</summary>
        private readonly int shared;

        public Collector(in WideBoruvka<T> all, Buffer<int> queries)
        {
            (this.all, this.queries, shared) = (all, queries, all.componentOf[queries[0]]);
            foreach (int point in queries)
                shared = all.componentOf[point] == shared ? shared : -1;
        }

        public double LimitOf(int query) => all.best[queries[query]].Weight is var weight && weight > all.lowerBounds[queries[query]] ? weight : 0;

        public ulong WantedIn(int block)
        {
            var blocks = all.search.Index.Blocks;
            ulong wanted = 0;
            for (int at = 0; at < blocks.SizeOf(block); at++)
                wanted |= (all.componentOf[blocks.Starts[block] + at] == shared ? 0 : 1UL) << at;
            return wanted;
        }

        public bool Wants(int query, int point) => all.componentOf[point] != all.componentOf[queries[query]] && all.cores[point] < LimitOf(query);

        public void Take(int query, int point, double reduced) =>
            all.best[queries[query]] = (Math.Max(reduced, Math.Max(all.cores[point], all.cores[queries[query]])), point);
    }
}

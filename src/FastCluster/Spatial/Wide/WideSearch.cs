using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Spatial;

/// <summary>Takes what a <see cref="WideSearch{T}"/> finds. Queries go by their positions in its list.</summary>
internal interface IWideCollector
{
    /// <summary>The reduced distance that a query wants points below. It may fall during the search, and at zero ends it.</summary>
    double LimitOf(int query);

    /// <summary>The points of a block that any query could want.</summary>
    ulong WantedIn(int block);

    /// <summary>Whether a query could want a point. If not, it wants none of the point's copies either.</summary>
    bool Wants(int query, int point);

    /// <summary>Takes a reduced distance that is below the query's limit.</summary>
    void Take(int query, int point, double reduced);
}

/// <summary>
/// The k-nearest search of a <see cref="WideIndex"/>, for a few of its own points. It has the filters of <see cref="WideJoin{T}"/>, with
/// radii that shrink. The distances that it offers are exact, and their order depends on the queries alone.
/// </summary>
internal readonly struct WideSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The points as they were given, one to a column, in the index's order.</summary>
    private readonly Columns<T> exact;

    private readonly Buffer<int> blockOf;

    /// <summary>For each block, a bit for each point that is not a copy.</summary>
    private readonly Buffer<ulong> originalsIn;

    public WideSearch(Columns<T> points, in WideIndex index, Scheduler scheduler)
    {
        var (arena, rows) = (scheduler.Scratch, index.Blocks.Rows);
        (Index, exact, blockOf) = (index, arena.RentPacked<T>(points.Count, rows.Length), arena.Rent<int>(rows.Length));
        CopyRows(points, scheduler);
        (Duplicates, originalsIn) = (Duplicates.Among(exact, scheduler), arena.Rent(index.Blocks.Count, 0UL));
        for (int block = 0; block < index.Blocks.Count; block++)
        {
            for (int at = 0, point = index.Blocks.Starts[block]; at < index.Blocks.SizeOf(block); at++, point++)
                (blockOf[point], originalsIn[block]) = (block, originalsIn[block] | (Duplicates.IsCopy(point) ? 0 : 1UL << at));
        }
    }

    public WideIndex Index { get; }

    public Duplicates Duplicates { get; }

    private void CopyRows(Columns<T> points, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        using var scope = arena.Open();
        scheduler.For(points.Rows, 256, (From: points, To: exact, PositionOf: Index.Blocks.Positions(points.Rows, arena)), static (ref job, chunk) =>
        {
            var turned = chunk.Scratch.RentColumns<T>(job.From.Count, chunk.Length);
            job.From.Slice(chunk.Start, chunk.Length).TransposeTo(turned);
            for (int row = 0; row < turned.Count; row++)
            {
                if (job.PositionOf[chunk.Start + row] is >= 0 and var position)
                    turned[row].CopyTo(job.To[position]);
            }
        });
    }

    /// <summary>There are up to 64 queries, in ascending order.</summary>
    public void Run<TCollector>(Buffer<int> queries, ref TCollector collector, Arena arena)
        where TCollector : struct, IWideCollector
    {
        var screen = new BlockScreen(Index.Projections, queries, arena);
        var (radii, near) = (arena.Rent<double>(queries.Length), arena.Rent<ulong>(BlockOrder.MaxSize));
        for (int query = 0; query < queries.Length; query++)
            screen.SetRadius(query, radii[query] = RadiusOf(collector.LimitOf(query)));
        foreach (int block in NearestFirst(queries, arena))
        {
            if (!MayHoldNeighbors(block, queries, radii) || (collector.WantedIn(block) & originalsIn[block]) is var wanted && wanted == 0)
                continue;
            foreach (int at in new SetBits(screen.Run(Index.Blocks.Starts[block], wanted, near)))
            {
                int point = Index.Blocks.Starts[block] + at;
                foreach (int query in new SetBits(near[at]))
                {
                    if (!collector.Wants(query, point) || Index.Points.DistanceBetween(queries[query], point).Lower > radii[query])
                        continue;
                    double reduced = ExactDistance.Squared<T>(exact[queries[query]], exact[point]);
                    for (int copy = point; copy >= 0; copy = Duplicates.Next[copy])
                    {
                        if (reduced >= collector.LimitOf(query) || !collector.Wants(query, copy))
                            break;
                        collector.Take(query, copy, reduced);
                    }
                    screen.SetRadius(query, radii[query] = RadiusOf(collector.LimitOf(query)));
                }
            }
        }
    }

    private double RadiusOf(double limit) => limit > 0 ? Index.UpperBound(Math.Sqrt(limit)) : double.NegativeInfinity;

    private bool MayHoldNeighbors(int block, Buffer<int> queries, Buffer<double> radii)
    {
        for (int query = 0; query < queries.Length; query++)
        {
            if (radii[query] >= Math.Max(0, Index.Hyperplanes.Between(blockOf[queries[query]], block)))
                return true;
        }
        return false;
    }

    /// <summary>All the blocks, group by group, starting with the queries' own.</summary>
    private Buffer<int> NearestFirst(Buffer<int> queries, Arena arena)
    {
        Span<double> lowerBounds = arena.Rent(Index.GroupCount, double.PositiveInfinity);
        for (int query = 0; query < queries.Length; query++)
        {
            int own = blockOf[queries[query]];
            for (int group = 0; group < lowerBounds.Length && (query == 0 || own != blockOf[queries[query - 1]]); group++)
                lowerBounds[group] = Math.Min(lowerBounds[group], Index.Hyperplanes.ToGroup(own, group));
        }
        Span<int> groups = RowSelection.All(lowerBounds.Length, arena);
        lowerBounds.Sort(groups);
        var (blocks, count) = (arena.Rent<int>(Index.Blocks.Count), 0);
        foreach (int group in groups)
        {
            for (int block = Index.FirstBlocks[group]; block < Index.FirstBlocks[group + 1]; block++)
                blocks[count++] = block;
        }
        return blocks;
    }
}

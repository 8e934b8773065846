using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>
/// The one search for donors: the sixteen nearest to each query, in the columns that it has. In few columns, each common pattern of gaps
/// gets an index over just its known columns. The other queries share one over all the columns.
/// </summary>
/// <param name="found">The queries, and the room for what is found.</param>
/// <param name="points">The rows that donors are numbered by.</param>
/// <param name="donors">Rows with no gap, in ascending order.</param>
/// <param name="norm">How differences add up.</param>
internal struct DonorSearch<T>(NearestDonors<T> found, Columns<T> points, Buffer<int> donors, Norm norm) : IIndexUser
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Leaves that one search may scan. It is exact up to 16,384 donors, and its cost is bounded beyond that.</summary>
    private const int LeafBudget = 256;

    /// <summary>With more columns than this, missingness patterns are too many to deserve an index each.</summary>
    private const int MaxPatternColumns = 8;

    /// <summary>An index of more values than this does not stay in the cache, unless queries that follow each other are near each other.</summary>
    private const int CachedValues = 1 << 19;

    private readonly NearestDonors<T> found = found;

    /// <summary>The queries that have no index of their own pattern.</summary>
    private Buffer<int> rest;

    /// <summary>The donors of one query, among the points of a tree but for row <paramref name="excluded"/>.</summary>
    public static NearestSixteen<T> Nearest(in KdIndex<T> tree, ReadOnlySpan<T> query, int excluded = -1)
    {
        var nearest = new NearestSixteen<T>(excluded);
        tree.Search(query, ref nearest, LeafBudget);
        return nearest;
    }

    public void Run(Scheduler scheduler, IndexKind? forced)
    {
        using var scope = scheduler.Scratch.Open();
        bool byPattern = points.Count <= MaxPatternColumns && forced is null;
        rest = byPattern ? SearchCommonPatterns(scheduler) : RowSelection.All(found.Queries.Rows, scheduler.Scratch);
        if (!rest.IsEmpty)
            new IndexChoice<T>(SearchKind.NearestWithGaps, points, norm.AsMetric()) { Forced = forced }.Run(ref this, scheduler);
    }

    public readonly bool TryRun(IndexKind kind, Scheduler scheduler)
    {
        var (tree, columns) = (TreeOf(points, scheduler), RowSelection.All(points.Count, scheduler.Scratch));
        if (kind == IndexKind.Flat)
            SearchFlat(rest, columns, tree, scheduler);
        else
            Search(rest, columns, tree, scheduler);
        return true;
    }

    private readonly KdIndex<T> TreeOf(Columns<T> values, Scheduler scheduler) =>
        KdIndex<T>.Over(values, scheduler.Scratch.Copy<int>(donors), scheduler, norm);

    /// <summary>Gives a pattern an index over just its known columns where that pays for itself. Returns the other queries.</summary>
    private readonly Buffer<int> SearchCommonPatterns(Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var groups = new PatternGroups(found.Queries.KnownBits(arena), 1 << points.Count, arena);
        Buffer<int> rest = arena.Rent<int>(found.Queries.Rows), columns = arena.Rent<int>(points.Count);
        var sorted = arena.Rent<SortedColumn<T>>(points.Count, default);
        int restCount = 0;
        for (int pattern = 1; pattern < 1 << points.Count; pattern++)
        {
            var members = groups[pattern];
            int known = 0;
            foreach (int column in new SetBits((uint)pattern))
                columns[known++] = column;
            double leavesCrossed = Math.Pow((double)donors.Length / KdIndex<T>.PointLeafSize, 1 - (double)known / points.Count);
            if (members.IsEmpty || known > 1 && members.Length * leavesCrossed <= donors.Length / 2)
            {
                members.Span.CopyTo(rest.Span[restCount..]);
                restCount += members.Length;
                continue;
            }

            foreach (int column in columns.Slice(0, known <= 2 ? known : 0))
                sorted[column] = sorted[column].Count > 0 ? sorted[column] : new(points.Column(column), donors, scheduler);
            SearchPattern(members, columns.Slice(0, known), sorted, scheduler);
        }
        return rest.Slice(0, restCount);
    }

    private readonly void SearchPattern(Buffer<int> members, Buffer<int> columns, Buffer<SortedColumn<T>> sorted, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        if (columns.Length == 1)
        {
            SearchAlong(columns[0], members, sorted[columns[0]], scheduler);
            return;
        }
        var projected = Project(columns, scheduler.Scratch);
        var tree =
            columns.Length == 2
                ? SlabTree<T>.Build(projected, sorted[columns[0]], sorted[columns[1]], norm, scheduler)
                : TreeOf(projected, scheduler);
        Search(members, columns, tree, scheduler);
    }

    private readonly void SearchAlong(int column, Buffer<int> members, in SortedColumn<T> sorted, Scheduler scheduler) =>
        scheduler.For(members.Length, 256, (Found: found, Norm: norm, Members: members, Column: column, Sorted: sorted), static (ref job, chunk) =>
        {
            foreach (int query in job.Members.Slice(chunk.Start, chunk.Length))
            {
                job.Found.Keep(
                    query, job.Sorted.Nearest(job.Found.Queries[query, job.Column], job.Norm, job.Found.Origins[query], new Rng(0, query))
                );
            }
        });

    private readonly void Search(Buffer<int> members, Buffer<int> columns, in KdIndex<T> tree, Scheduler scheduler)
    {
        if ((long)donors.Length * columns.Length > CachedValues)
            OrderByLeaf(members, columns, tree, scheduler);
        var job = (Self: this, Members: members, Columns: columns, Tree: tree);
        scheduler.For(members.Length, Math.Max(8, 1024 / columns.Length), job, static (ref job, chunk) =>
        {
            Span<T> point = chunk.Scratch.Rent<T>(job.Columns.Length);
            foreach (int query in job.Members.Slice(chunk.Start, chunk.Length))
            {
                job.Self.Read(query, job.Columns, point);
                job.Self.found.Keep(query, Nearest(job.Tree, point, job.Self.found.Origins[query]));
            }
        });
    }

    /// <summary>The leaves are shared out evenly in stretches, and a query searches all of the stretch that it falls in.</summary>
    private readonly void SearchFlat(Buffer<int> members, Buffer<int> columns, in KdIndex<T> tree, Scheduler scheduler)
    {
        var leafOf = OrderByLeaf(members, columns, tree, scheduler);
        int leaves = tree.Blocks.Count, stretches = Math.Max(1, leaves / LeafBudget);
        for (int stretch = 0, start = 0, end = 0; stretch < stretches; stretch++, start = end)
        {
            (int firstLeaf, int endLeaf) = ((int)((long)stretch * leaves / stretches), (int)((stretch + 1L) * leaves / stretches));
            while (end < members.Length && leafOf[end] < endLeaf)
                end++;
            if (end == start)
                continue;
            using var scope = scheduler.Scratch.Open();
            var job = (
                Found: found,
                Members: members.Slice(start, end - start),
                Index: new FlatIndex<T>(tree.Blocks, firstLeaf, endLeaf - firstLeaf, scheduler)
            );
            scheduler.For(end - start, PanelProducts.Grain, job, static (ref job, chunk) =>
            {
                var queries = chunk.Scratch.RentPacked<T>(job.Found.Queries.Count, chunk.Length);
                for (int at = 0; at < queries.Count; at++)
                    job.Found.Queries.ReadRow(job.Members[chunk.Start + at], queries[at]);
                var lowerBounds = job.Index.LowerBoundsOf(queries, chunk.Scratch);
                for (int at = 0; at < queries.Count; at++)
                {
                    var nearest = new NearestSixteen<T>(job.Found.Origins[job.Members[chunk.Start + at]]);
                    job.Index.Search(queries[at], lowerBounds[at], ref nearest);
                    job.Found.Keep(job.Members[chunk.Start + at], nearest);
                }
            });
        }
    }

    /// <summary>Sorts the queries by the leaf that each falls in, and returns those leaves.</summary>
    private readonly Buffer<int> OrderByLeaf(Buffer<int> members, Buffer<int> columns, in KdIndex<T> tree, Scheduler scheduler)
    {
        var leaves = scheduler.Scratch.Rent<int>(members.Length);
        using var scope = scheduler.Scratch.Open();
        var items = scheduler.Scratch.Rent<ulong>(members.Length);
        scheduler.For(members.Length, 1024, (Self: this, Members: members, Columns: columns, Tree: tree, Items: items), static (ref job, chunk) =>
        {
            Span<T> point = chunk.Scratch.Rent<T>(job.Columns.Length), probe = chunk.Scratch.Rent<T>(job.Tree.Blocks.Boxes.Width);
            for (int at = chunk.Start; at < chunk.End; at++)
            {
                job.Self.Read(job.Members[at], job.Columns, point);
                job.Items[at] = (ulong)job.Tree.NearestLeaf(point, probe) << 32 | (uint)job.Members[at];
            }
        });
        RadixSort.Sort(items, scheduler.Scratch.Rent<ulong>(items.Length), 32, BitOperations.Log2((uint)tree.Blocks.Count) + 1, scheduler);
        for (int at = 0; at < items.Length; at++)
            (members[at], leaves[at]) = ((int)items[at], (int)(items[at] >> 32));
        return leaves;
    }

    private readonly void Read(int query, ReadOnlySpan<int> columns, Span<T> point)
    {
        for (int at = 0; at < point.Length; at++)
            point[at] = found.Queries[query, columns[at]];
    }

    private readonly Columns<T> Project(Buffer<int> columns, Arena arena)
    {
        if (columns[columns.Length - 1] - columns[0] == columns.Length - 1)
            return points.SliceColumns(columns[0], columns.Length);
        var projected = arena.RentColumns<T>(points.Rows, columns.Length);
        for (int at = 0; at < columns.Length; at++)
            points[columns[at]].CopyTo(projected[at]);
        return projected;
    }
}

using System.Numerics;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Spatial;
using FastCluster.Threading;

namespace FastCluster.Gaps;

/// <summary>For each of some incomplete rows, the sixteen donors nearest to it in the columns that it has.</summary>
internal readonly struct Lookalikes<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Leaves that one search may scan. It is exact up to 16,384 donors, and its cost is bounded beyond that.</summary>
    public const int LeafBudget = 256;

    /// <summary>With more columns than this, missingness patterns are too many to deserve an index each.</summary>
    private const int MaxPatternColumns = 8;

    /// <summary>An index of more values than this does not stay in the cache, unless queries that follow each other are near each other.</summary>
    private const int CachedValues = 1 << 19;

    /// <summary>A donor's odds fall by a factor e with this share of eps² beyond the nearest's distance, and with this many ranks.</summary>
    private const double DistanceScale = 0.3,
        RankScale = 8;

    private readonly Columns<int> found;
    private readonly Columns<byte> odds;
    private readonly Buffer<(byte Found, byte InReach, byte Exact)> counts;
    private readonly Likeness likeness;

    /// <param name="queries">The incomplete rows.</param>
    /// <param name="origins">The row of <paramref name="points"/> that each query came from, which is never its own donor.</param>
    /// <param name="points">The rows that donors are numbered by.</param>
    /// <param name="donors">Rows with no gap, in ascending order.</param>
    /// <param name="likeness">How they are compared.</param>
    /// <param name="scheduler">Threads and memory.</param>
    public Lookalikes(Columns<T> queries, Buffer<int> origins, Columns<T> points, Buffer<int> donors, Likeness likeness, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        (Queries, Origins, this.likeness) = (queries, origins, likeness);
        found = arena.RentPacked<int>(NearestFew.Count, queries.Rows);
        odds = arena.RentPacked<byte>(NearestFew.Count, queries.Rows);
        counts = arena.Rent<(byte, byte, byte)>(queries.Rows);
        using var scope = arena.Open();
        var rest = queries.Count <= MaxPatternColumns ? SearchCommonPatterns(points, donors, scheduler) : RowSelection.All(queries.Rows, arena);
        Search(rest, RowSelection.All(queries.Count, arena), points, donors, scheduler);
    }

    public Columns<T> Queries { get; }

    public Buffer<int> Origins { get; }

    /// <summary>The query's donors, nearest first.</summary>
    public ReadOnlySpan<int> Of(int query) => found[query][..counts[query].Found];

    /// <summary>Their chances of being drawn.</summary>
    public ReadOnlySpan<byte> OddsOf(int query) => odds[query];

    /// <summary>Those within eps, which could be its neighbours.</summary>
    public ReadOnlySpan<int> InReachOf(int query) => found[query][..counts[query].InReach];

    public Vote VoteOn(int query, ReadOnlySpan<int> labels, Span<int> ballots)
    {
        var voters = InReachOf(query);
        for (int rank = 0; rank < voters.Length; rank++)
            ballots[rank] = labels[voters[rank]];
        return new(ballots[..voters.Length], counts[query].Exact);
    }

    /// <summary>Gives a pattern an index over just its known columns where that pays for itself. Returns the other Queries.</summary>
    private Buffer<int> SearchCommonPatterns(Columns<T> points, Buffer<int> donors, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var groups = new PatternGroups(Queries.KnownBits(arena), 1 << Queries.Count, arena);
        Buffer<int> rest = arena.Rent<int>(Queries.Rows),
            columns = arena.Rent<int>(Queries.Count);
        int restCount = 0;
        for (int pattern = 1; pattern < 1 << Queries.Count; pattern++)
        {
            var members = groups[pattern];
            int known = 0;
            foreach (int column in new SetBits((uint)pattern))
                columns[known++] = column;
            double leavesCrossed = Math.Pow((double)donors.Length / KdIndex<T>.PointLeafSize, 1 - (double)known / Queries.Count);
            if (members.IsEmpty || known > 1 && members.Length * leavesCrossed <= donors.Length / 2)
            {
                members.Span.CopyTo(rest.Span[restCount..]);
                restCount += members.Length;
                continue;
            }
            using var scope = arena.Open();
            if (known == 1)
                SearchAlong(columns[0], members, points, donors, scheduler);
            else
                Search(members, columns.Slice(0, known), points, donors, scheduler);
        }
        return rest.Slice(0, restCount);
    }

    private void SearchAlong(int column, Buffer<int> members, Columns<T> points, Buffer<int> donors, Scheduler scheduler)
    {
        var sorted = new SortedColumn<T>(points.Column(column), donors, scheduler);
        scheduler.For(members.Length, 256, (Self: this, Members: members, Column: column, Sorted: sorted), static (ref job, chunk) =>
        {
            foreach (int query in job.Members.Slice(chunk.Start, chunk.Length))
            {
                T value = job.Self.Queries[query, job.Column];
                job.Self.Keep(query, job.Sorted.Nearest(value, job.Self.likeness.Norm, job.Self.Origins[query], new Rng(0, query)));
            }
        });
    }

    private void Search(Buffer<int> members, Buffer<int> columns, Columns<T> points, Buffer<int> donors, Scheduler scheduler)
    {
        if (members.IsEmpty)
            return;
        var arena = scheduler.Scratch;
        var projected =
            columns[columns.Length - 1] - columns[0] == columns.Length - 1
                ? points.SliceColumns(columns[0], columns.Length)
                : Project(points, columns, arena);
        var index = new KdIndexBuilder<T>(projected, KdIndex<T>.PointLeafSize, likeness.Norm).Build(arena.Copy<int>(donors), arena, scheduler);
        if ((long)donors.Length * columns.Length > CachedValues)
            OrderByLeaf(members, columns, index, scheduler);
        scheduler.For(
            members.Length,
            Math.Max(8, 1024 / columns.Length),
            (Self: this, Members: members, Columns: columns, Index: index),
            static (ref job, chunk) =>
            {
                Span<T> point = chunk.Scratch.Rent<T>(job.Columns.Length);
                foreach (int query in job.Members.Slice(chunk.Start, chunk.Length))
                {
                    job.Self.Read(query, job.Columns, point);
                    var nearest = new NearestFew<T>(job.Self.Origins[query]);
                    job.Index.Search(point, ref nearest, LeafBudget);
                    job.Self.Keep(query, nearest);
                }
            }
        );
    }

    private void OrderByLeaf(Buffer<int> members, Buffer<int> columns, KdIndex<T> index, Scheduler scheduler)
    {
        using var scope = scheduler.Scratch.Open();
        var items = scheduler.Scratch.Rent<ulong>(members.Length);
        scheduler.For(members.Length, 1024, (Self: this, Members: members, Columns: columns, Index: index, Items: items), static (ref job, chunk) =>
        {
            Span<T> point = chunk.Scratch.Rent<T>(job.Columns.Length),
                probe = chunk.Scratch.Rent<T>(job.Index.Blocks.Boxes.Width);
            for (int at = chunk.Start; at < chunk.End; at++)
            {
                job.Self.Read(job.Members[at], job.Columns, point);
                job.Items[at] = (ulong)job.Index.NearestLeaf(point, probe) << 32 | (uint)job.Members[at];
            }
        });
        RadixSort.Sort(items, scheduler.Scratch.Rent<ulong>(items.Length), 32, BitOperations.Log2((uint)index.Blocks.Count) + 1, scheduler);
        for (int at = 0; at < items.Length; at++)
            members[at] = (int)items[at];
    }

    private void Read(int query, ReadOnlySpan<int> columns, Span<T> point)
    {
        for (int at = 0; at < point.Length; at++)
            point[at] = Queries[query, columns[at]];
    }

    private static Columns<T> Project(Columns<T> points, ReadOnlySpan<int> columns, Arena arena)
    {
        var projected = arena.RentColumns<T>(points.Rows, columns.Length);
        for (int at = 0; at < columns.Length; at++)
            points[columns[at]].CopyTo(projected[at]);
        return projected;
    }

    private void Keep(int query, in NearestFew<T> nearest)
    {
        var rows = found[query];
        double least = likeness.Squared(nearest.DistanceAt(0)), scale = DistanceScale * (likeness.Radius * likeness.Radius);
        for (int rank = 0; rank < rows.Length; rank++)
        {
            rows[rank] = nearest.RowAt(rank);
            double excess = (likeness.Squared(nearest.DistanceAt(rank)) - least) / scale;
            odds[rank, query] = byte.CreateSaturating(byte.MaxValue * MathF.Exp((float)(-excess - rank / RankScale)));
        }
        counts[query] = ((byte)nearest.CountWithin(double.MaxValue), (byte)nearest.CountWithin(likeness.Limit), (byte)nearest.CountWithin(0));
    }
}

using System.Numerics;
using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// The steps for a tile that no cut can make small enough, since it is a pile or a dense spot. Its rows come in chunks. Its
/// <see cref="Heaps"/> are thinned to a few points each, the dropped points that matter are put back, and that is scanned in its place.
/// </summary>
internal static class CrowdedTile<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Takes what was kept of the earlier chunks, if any, and the next one. Writes what is kept of both.</summary>
    public static void Thin(TileRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var set = PointSet<T>.Read(mail, .., rules.Facts, arena);
        var isKept = arena.Rent<bool>(set.Count);
        using (arena.Open())
            new Heaps(rules.SpaceOf(set.Points, scheduler), set.Owners, set.Weights, set.Count, rules, arena).IsKept.Span.CopyTo(isKept);
        set.Take(RowSelection.Where(set.Count, isKept, scheduler, static (in isKept, point) => isKept[point]), arena).Write(mail, arena);
    }

    /// <summary>
    /// Takes the thinned tile and a chunk. Writes the chunk's points that matter to the thinned ones; then its suspects, which might touch
    /// dropped points of another cluster; and then the suspects' sides.
    /// </summary>
    public static void Witness(TileRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var set = PointSet<T>.Read(mail, .., rules.Facts, arena);
        int thinned = PointSet<T>.CountIn(mail, 0);
        var sides = arena.Rent<int>(set.Count);
        using (arena.Open())
        {
            var isCore = arena.Rent<bool>(thinned);
            TileScan<T>.Label(PointSet<T>.Read(mail, ..1, rules.Facts, arena), rules, new(sides.Slice(0, thinned), isCore), scheduler);
            for (int point = 0; point < thinned; point++)
                sides[point] = isCore[point] ? sides[point] : -1;
        }

        var space = rules.SpaceOf(set.Points, scheduler);
        var isSuspect = arena.Rent(set.Count, false);
        using (arena.Open())
        {
            var heaps = new Heaps(space, set.Owners, set.Weights, thinned, rules, arena);
            var (rivals, predicate) = (RivalBoxes(heaps, sides, space.Count, rules.Predicate, scheduler.Cancellation), rules.Predicate);
            for (int point = thinned; point < set.Count; point++)
            {
                int heap = heaps.Of(point);
                sides[point] = heap < 0 ? -1 : sides[heaps.Leaders[point]];
                foreach (var box in heap < 0 ? [] : rivals[heap])
                    isSuspect[point] = isSuspect[point] || box.Reaches(space, point, predicate);
            }
        }

        WriteContacts(set, new(space, set.Weights, sides, thinned, rules), mail, scheduler);
        var suspects = RowSelection.Where(set.Count, isSuspect, scheduler, static (in isSuspect, point) => isSuspect[point]);
        set.Take(suspects, arena).Write(mail, arena);
        foreach (ref int suspect in suspects)
            suspect = sides[suspect];
        mail.Begin();
        mail.PutValues<int>(suspects);
    }

    /// <summary>Takes two chunks' suspects, and then their sides. Writes a pair of them for any two sides that touch.</summary>
    public static void Confront(TileRules rules, Mailbox mail, Scheduler scheduler)
    {
        var set = PointSet<T>.Read(mail, ..2, rules.Facts, scheduler.Scratch);
        var sides = scheduler.Scratch.Rent<int>(set.Count);
        int first = PointSet<T>.CountIn(mail, 0);
        mail.At(2).GetValues(sides.Span[..first]);
        mail.At(3).GetValues(sides.Span[first..]);
        WriteContacts(set, new(rules.SpaceOf(set.Points, scheduler), set.Weights, sides, first, rules), mail, scheduler);
    }

    /// <summary>Takes the thinned tile and all the points that are put back, and scans them as one tile.</summary>
    public static void Scan(ReadOnlySpan<long> owners, TileRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var set = PointSet<T>.Read(mail, .., rules.Facts, arena);
        TileScan<T>.Run(set.Take(set.InRowOrder(RowSelection.All(set.Count, arena), arena), arena), owners, rules, mail, scheduler);
    }

    /// <summary>Takes that scan's labels, the thinned tile and a chunk. Writes the chunk's labels, where a dropped point has its heap's.</summary>
    public static void Spread(TileRules rules, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        var scanned = TileLabels.Read(mail.At(0), arena);
        var set = PointSet<T>.Read(mail, 1.., rules.Facts, arena);
        var space = rules.SpaceOf(set.Points, scheduler);
        var leaders = Heaps.LeadersOf(space, set.Owners, Heaps.CellSide(rules.Predicate, space.Count), arena);

        int first = PointSet<T>.CountIn(mail, 1), count = set.Count - first;
        var weights = rules.LimitsSizes && rules.Facts.HasWeights ? set.Weights.Slice(first, count) : default;
        var chunk = new TileLabels(scanned.Keys, set.Rows.Slice(first, count), arena.Rent<int>(count), arena.Rent<bool>(count), weights);
        var leaderPlaces = arena.Rent<int>(first);
        for (int point = 0; point < first; point++)
            leaderPlaces[point] = scanned.Rows.Span.BinarySearch(set.Rows[point]);
        for (int point = 0, next = 0; point < count; point++)
        {
            if (set.Owners[first + point] != PointSet<T>.Own)
                continue;
            while (next < scanned.Rows.Length - 1 && scanned.Rows[next] < chunk.Rows[point])
                next++;
            int place = scanned.Rows[next] == chunk.Rows[point] ? next : leaderPlaces[leaders[first + point]];
            (chunk.Labels[point], chunk.IsCore[point]) = (scanned.Labels[place], scanned.IsCore[place]);
        }
        chunk.WriteOwn(set.Owners.Slice(first, count), mail, arena);
    }

    private static void WriteContacts(PointSet<T> set, Contacts contacts, Mailbox mail, Scheduler scheduler)
    {
        var arena = scheduler.Scratch;
        using var scope = arena.Open();
        set.Take(set.InRowOrder(contacts.Find(scheduler), arena), arena).Write(mail, arena);
    }

    /// <summary>For each heap, the boxes of those on other sides that it might touch.</summary>
    private static Box[][] RivalBoxes(Heaps heaps, Buffer<int> sides, int axes, RadiusPredicate<double> predicate, CancellationToken cancellation)
    {
        Box BoxOf(int heap) => new([.. Enumerable.Range(0, axes).Select(axis => heaps.Extent(heap, axis))]);
        (int Side, Box Box)[] all = [.. Enumerable.Range(0, heaps.Count).Select(heap => (sides[heaps.PointOf(heap)], BoxOf(heap)))];
        var bySide = all.ToLookup(heap => heap.Side, heap => heap.Box);
        return Array.ConvertAll(all, own =>
        {
            cancellation.ThrowIfCancellationRequested();
            return bySide.Where(side => side.Key != own.Side).SelectMany(side => side).Where(box => box.Reaches(own.Box, predicate)).ToArray();
        });
    }
}

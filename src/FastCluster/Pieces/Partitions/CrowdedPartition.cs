using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Kernels;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>
/// The steps for a partition that no cut can make small enough, since its rows are duplicates or very dense. They come in chunks. Its
/// <see cref="DenseCells"/> are thinned to a few points each, the dropped points that can change a label are put back, and the result is
/// scanned in its place.
/// </summary>
internal sealed class CrowdedPartition<T>(PartitionRules rules, Mailbox mail, Scheduler scheduler)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ScratchArena arena = scheduler.Scratch;

    /// <summary>Takes what was kept of the earlier chunks, if any, and the next one. Writes what is kept of both.</summary>
    public void Thin()
    {
        var set = Read(..);
        var isKept = arena.Rent<bool>(set.Count);
        using (arena.Open())
            new DenseCells(rules.SpaceOf(set.Points, scheduler), set.Owners, set.Weights, set.Count, rules, arena).IsKept.Span.CopyTo(isKept);
        set.Take(RowSelection.Where(set.Count, isKept, scheduler, static (in isKept, point) => isKept[point]), arena).Write(mail, arena);
    }

    /// <summary>
    /// Takes the thinned partition and a chunk. Writes the chunk's points that can change a thinned point's label; then its candidates, which
    /// might touch dropped points of another cluster; and then the candidates' provisional clusters.
    /// </summary>
    public void Witness()
    {
        var set = Read(..);
        int thinned = PointSet<T>.CountIn(mail, 0);
        var clusters = arena.Rent<int>(set.Count);
        using (arena.Open())
        {
            var isCore = arena.Rent<bool>(thinned);
            PartitionScan<T>.Label(Read(..1), rules, new(clusters.Slice(0, thinned), isCore), scheduler);
            for (int point = 0; point < thinned; point++)
                clusters[point] = isCore[point] ? clusters[point] : -1;
        }

        var space = rules.SpaceOf(set.Points, scheduler);
        var isCandidate = arena.Rent(set.Count, false);
        using (arena.Open())
        {
            var cells = new DenseCells(space, set.Owners, set.Weights, thinned, rules, arena);
            var predicate = rules.Predicate;
            var nearBoxes = NearBoxes(cells, clusters, space.Count, predicate);
            for (int point = thinned; point < set.Count; point++)
            {
                int cell = cells.Of(point);
                clusters[point] = cell < 0 ? -1 : clusters[cells.Representatives[point]];
                foreach (var box in cell < 0 ? [] : nearBoxes[cell])
                    isCandidate[point] = isCandidate[point] || box.IsWithinRadius(space, point, predicate);
            }
        }

        WriteContacts(set, new(space, set.Weights, clusters, thinned, rules));
        var candidates = RowSelection.Where(set.Count, isCandidate, scheduler, static (in isCandidate, point) => isCandidate[point]);
        set.Take(candidates, arena).Write(mail, arena);
        foreach (ref int candidate in candidates)
            candidate = clusters[candidate];
        mail.Begin();
        mail.PutValues<int>(candidates);
    }

    /// <summary>Takes two chunks' candidates, and then their clusters. Writes a pair of them for any two clusters that touch.</summary>
    public void Confront()
    {
        var set = Read(..2);
        var clusters = arena.Rent<int>(set.Count);
        int first = PointSet<T>.CountIn(mail, 0);
        mail.At(2).GetValues(clusters.Span[..first]);
        mail.At(3).GetValues(clusters.Span[first..]);
        WriteContacts(set, new(rules.SpaceOf(set.Points, scheduler), set.Weights, clusters, first, rules));
    }

    /// <summary>Takes the thinned partition and all the points that are put back, and scans them as one partition.</summary>
    public void Scan(ReadOnlySpan<long> owners)
    {
        var set = Read(..);
        PartitionScan<T>.Run(set.Take(set.InRowOrder(RowSelection.All(set.Count, arena), arena), arena), owners, rules, mail, scheduler);
    }

    /// <summary>Takes that scan's labels, the thinned partition and a chunk. Writes the chunk's labels; a dropped point has its cell's.</summary>
    public void Spread()
    {
        var scanned = PartitionLabels.Read(mail.At(0), arena);
        var set = Read(1..);
        var space = rules.SpaceOf(set.Points, scheduler);
        var representatives = DenseCells.RepresentativesOf(space, set.Owners, DenseCells.CellSide(rules.Predicate, space.Count), arena);

        int first = PointSet<T>.CountIn(mail, 1), count = set.Count - first;
        var weights = rules.LimitsSizes && rules.Facts.HasWeights ? set.Weights.Slice(first, count) : default;
        var chunk = new PartitionLabels(scanned.Keys, set.Rows.Slice(first, count), arena.Rent<int>(count), arena.Rent<bool>(count), weights);
        var representativePositions = arena.Rent<int>(first);
        for (int point = 0; point < first; point++)
            representativePositions[point] = scanned.Rows.Span.BinarySearch(set.Rows[point]);
        for (int point = 0, next = 0; point < count; point++)
        {
            if (set.Owners[first + point] != PointSet<T>.Own)
                continue;
            while (next < scanned.Rows.Length - 1 && scanned.Rows[next] < chunk.Rows[point])
                next++;
            int position = scanned.Rows[next] == chunk.Rows[point] ? next : representativePositions[representatives[first + point]];
            (chunk.Labels[point], chunk.IsCore[point]) = (scanned.Labels[position], scanned.IsCore[position]);
        }
        chunk.WriteOwn(set.Owners.Slice(first, count), mail, arena);
    }

    private PointSet<T> Read(Range inputs) => PointSet<T>.Read(mail, inputs, rules.Facts, arena);

    private void WriteContacts(PointSet<T> set, Contacts contacts)
    {
        using var scope = arena.Open();
        set.Take(set.InRowOrder(contacts.Find(scheduler), arena), arena).Write(mail, arena);
    }

    /// <summary>For each dense cell, the boxes of those in other clusters that it might touch.</summary>
    private Box[][] NearBoxes(DenseCells cells, Buffer<int> clusters, int axes, RadiusPredicate<double> predicate)
    {
        Box BoxOf(int cell) => new([.. Enumerable.Range(0, axes).Select(axis => cells.Extent(cell, axis))]);
        (int Cluster, Box Box)[] all = [.. Enumerable.Range(0, cells.Count).Select(cell => (clusters[cells.PointOf(cell)], BoxOf(cell)))];
        var byCluster = all.ToLookup(cell => cell.Cluster, cell => cell.Box);
        return Array.ConvertAll(all, own =>
        {
            scheduler.Cancellation.ThrowIfCancellationRequested();
            return byCluster.Where(cluster => cluster.Key != own.Cluster)
                .SelectMany(cluster => cluster.Where(box => box.IsWithinRadius(own.Box, predicate))).ToArray();
        });
    }
}

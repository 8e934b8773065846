using FastCluster.Collections;
using FastCluster.Data;
using FastCluster.Threading;

namespace FastCluster.Pieces;

/// <summary>What one partition gets from one piece.</summary>
/// <param name="Partition">The partition.</param>
/// <param name="Rows">Its own rows and its halo.</param>
/// <param name="OwnRows">How many of those are its own.</param>
internal readonly record struct Part(int Partition, int Rows, int OwnRows);

/// <summary>Where one piece's rows went.</summary>
/// <param name="FirstRow">Its position in the whole input.</param>
/// <param name="Rows">Its length, with any rows that went nowhere.</param>
/// <param name="Parts">In the order of their messages.</param>
/// <param name="Borders">Each partition that has some of these rows in its halo, with the partitions that own them.</param>
internal sealed record Manifest(long FirstRow, int Rows, Part[] Parts, (int Partition, int Owner)[] Borders)
{
    public static Manifest Read(Mailbox mail) => new(mail.Get<long>(), mail.Get<int>(), mail.GetArray<Part>(), mail.GetArray<(int, int)>());

    public void Write(Mailbox mail)
    {
        mail.Begin();
        mail.Put(FirstRow);
        mail.Put(Rows);
        mail.PutList(Parts);
        mail.PutList<(int, int)>(Borders);
    }
}

internal static class Routing
{
    /// <summary>Sends each usable row of a piece to its partition, and to those whose halos it is in. With no mailbox, it only counts.</summary>
    public static Manifest Route<T>(PartitionPlan plan, Dataset<T> piece, long firstRow, Mailbox? mail, Scheduler scheduler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var arena = scheduler.Scratch;
        using var scope = arena.Open();
        var points = plan.PointsOf(piece, scheduler);
        var space = plan.Rules.SpaceOf(points, scheduler);
        var (parts, borders) = (new List<Part>(), new SortedSet<(int, int)>());

        plan.Partitioning.Distribute(space, RowSelection.Complete(space, scheduler), plan.Rules.HaloWidth, arena, (partition, rows) =>
        {
            scheduler.Cancellation.ThrowIfCancellationRequested();
            using var partScope = arena.Open();
            var set = new PointSet<T>(rows.Length, points.Count, plan.Rules.Facts.HasWeights, arena);
            var owners = new HashSet<int>();
            int halo = 0;
            for (int at = 0; at < rows.Length; at++)
            {
                if (rows[at] < 0)
                {
                    rows[at] = ~rows[at];
                    owners.Add(set.Owners[at] = plan.Partitioning.OwnerOf(space, rows[at]));
                    halo++;
                }
                set.Rows[at] = firstRow + rows[at];
            }
            parts.Add(new(partition, rows.Length, rows.Length - halo));
            borders.UnionWith(owners.Select(owner => (partition, owner)));
            if (mail is null)
                return;

            points.Gather(rows, set.Points);
            for (int at = 0; at < set.Weights.Length; at++)
                set.Weights[at] = piece.Weights[rows[at]];
            set.Write(mail, arena);
        });
        return new(firstRow, piece.RowCount, [.. parts], [.. borders]);
    }
}
